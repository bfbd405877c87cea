"""What the simulated robot measures with."""
