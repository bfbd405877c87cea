"""The unicycle's pairs, limits, obstacles and goal state machine, fed with poses and times."""
