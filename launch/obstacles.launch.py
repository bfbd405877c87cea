"""A simulated TurtleBot that finds its way past obstacles."""

from launch import LaunchDescription

from wclf_controller._launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """List the arguments with `ros2 launch wclf_controller obstacles.launch.py -s`."""
    return describe("obstacles")
