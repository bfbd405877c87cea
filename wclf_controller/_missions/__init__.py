"""What is asked of the robot, and how it ended: goals, paths and waypoints, without ROS."""
