"""Which path to follow: when to replan, how to recover, and whom to give way to."""
