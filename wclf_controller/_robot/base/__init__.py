"""The base: its limits, its footprint, and the model that is learned of it."""
