"""The paper: systems, weak CLFs, Boolean barriers and the three laws. No robots, no ROS."""
