"""What the base can do: its limits and its motion."""
