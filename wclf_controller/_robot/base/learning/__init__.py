"""Learn how the base responds, from the samples in which it is free to obey."""
