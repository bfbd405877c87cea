"""A simulated TurtleBot that drives to a goal."""

from launch import LaunchDescription

from wclf_controller._launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """List the arguments with `ros2 launch wclf_controller turtlebot_sim.launch.py -s`."""
    return describe("turtlebot_sim")
