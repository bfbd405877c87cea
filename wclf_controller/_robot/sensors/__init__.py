"""Sensors besides the main lidar: depth cameras and further lidars, in three dimensions."""
