"""Getting to the goal: the pairs, the approach and the way round."""
