"""A simulated robot in a warehouse, with all that Nav2's example scripts need."""

from launch import LaunchDescription

from wclf_controller._launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """List the arguments with `ros2 launch wclf_controller nav2_sim.launch.py -s`."""
    return describe("nav2_sim")
