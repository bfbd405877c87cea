"""The controller and its watchdog, for a real robot."""

from launch import LaunchDescription

from wclf_controller._launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """List the arguments with `ros2 launch wclf_controller robot.launch.py -s`."""
    return describe("robot")
