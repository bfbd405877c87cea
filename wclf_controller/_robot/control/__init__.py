"""The QP, its pairs, and the approach to the goal with its goal and progress checkers."""
