"""From the expressions of `safety.h` to constraints, and the code that evaluates them."""
