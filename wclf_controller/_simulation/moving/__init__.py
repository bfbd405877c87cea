"""What moves in a simulated world: discs, and people who walk."""
