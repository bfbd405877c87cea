"""Where the robot and the goal are: clocks, frames, odometry and the localiser."""
