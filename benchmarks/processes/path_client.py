"""A process that asks for one path after another, and prints the seconds that each has taken."""

import sys
from time import perf_counter

import rclpy
from nav2_msgs.action import ComputePathToPose
from rclpy.action import ActionClient

from wclf_controller._nodes.messages import pose_stamped


def main(namespace: str, seconds: str) -> None:
    """Ask for the way from the robot to the far corner of the offices."""
    rclpy.init(args=[])
    node = rclpy.create_node("path_client", namespace=namespace)
    client = ActionClient(node, ComputePathToPose, "compute_path_to_pose")
    client.wait_for_server(10.0)
    goal = ComputePathToPose.Goal(goal=pose_stamped((47.5, 47.5, 0.0), "odom"))
    end = perf_counter() + float(seconds)
    while (began := perf_counter()) < end:
        accepted = client.send_goal_async(goal)
        rclpy.spin_until_future_complete(node, accepted, timeout_sec=10.0)
        result = accepted.result().get_result_async()
        rclpy.spin_until_future_complete(node, result, timeout_sec=10.0)
        if result.result().result.path.poses:
            print(perf_counter() - began)
    rclpy.shutdown()


if __name__ == "__main__":
    main(*sys.argv[1:])
