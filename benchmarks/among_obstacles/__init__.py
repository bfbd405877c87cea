"""Runs with a lidar, in seeded worlds and in public maps."""
