"""An own system, or one of the examples, under any of the laws."""

from launch import LaunchDescription

from wclf_controller._launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """List the arguments with `ros2 launch wclf_controller system.launch.py -s`."""
    return describe("system")
