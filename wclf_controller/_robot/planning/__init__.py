"""The path planner: grid search, smoothing, and the path that results."""
