"""Runs with a lidar, in seeded worlds and in those of the BARN challenge."""
