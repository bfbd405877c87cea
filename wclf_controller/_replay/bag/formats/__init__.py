"""Each format's `records` yields all that a file holds, and then raises if it is damaged."""
