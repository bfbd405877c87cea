"""Small dense quadratic programs: the problem, its checked solution and the back ends."""
