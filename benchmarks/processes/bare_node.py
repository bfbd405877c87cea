"""The least that a node can do: answer each odometry message with an empty Twist."""

import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.qos import QoSProfile, ReliabilityPolicy

if __name__ == "__main__":
    rclpy.init()
    node = rclpy.create_node("bare")
    publisher = node.create_publisher(Twist, "cmd_vel", 10)
    qos = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
    node.create_subscription(Odometry, "odom", lambda _: publisher.publish(Twist()), qos)
    rclpy.spin(node)
