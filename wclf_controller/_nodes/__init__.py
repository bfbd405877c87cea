"""The ROS 2 nodes: the only code that imports rclpy or messages. Convert, call, publish."""
