"""The paper's unicycle example."""

from launch import LaunchDescription

from wclf_controller._launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """List the arguments with `ros2 launch wclf_controller paper_unicycle.launch.py -s`."""
    return describe("paper_unicycle")
