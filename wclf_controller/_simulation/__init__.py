"""Plants, worlds and closed loops without ROS, and the record of a run."""
