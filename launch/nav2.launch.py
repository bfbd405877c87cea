"""The controller and its watchdog, serving Nav2's actions on a real robot."""

from launch import LaunchDescription

from wclf_controller._launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """List the arguments with `ros2 launch wclf_controller nav2.launch.py -s`."""
    return describe("nav2")
