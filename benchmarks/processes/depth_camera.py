"""A process that publishes 640 × 480 clouds at 15 Hz, for the pose on `odom`.

It renders a quarter of the rows and columns and repeats them, or it would need a core of its own.
"""

import numpy as np
import rclpy
from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2

from wclf_controller._nodes.messages import cloud_message
from wclf_controller._parameters.simulation import SimulatedCameraSettings
from wclf_controller._robot.messages import read_odometry
from wclf_controller._simulation.sensors.camera import Camera
from wclf_controller._simulation.world import World

TOPIC = "camera/points"
BOXES = [
    value
    for x, y in ((0.8, 0.1), (-0.9, -0.2), (0.0, 1.2), (0.1, -1.3), (1.7, 1.1), (-1.8, 1.0))
    for value in (x, y, 0.4, 0.3, x, 0.0, 0.12)
]
WALLS = [-3, -2, 3, -2, 3, -2, 3, 2, 3, 2, -3, 2, -3, 2, -3, -2]
_RATE = 15.0  # Hz
_REPEATS = 4


def main() -> None:
    """Publish until killed."""
    rclpy.init()
    node = rclpy.create_node("depth_camera")
    world = World(walls=WALLS, boxes=BOXES)
    camera = Camera(SimulatedCameraSettings(columns=160, rows=120), 0)
    camera.base_frame = "base_footprint"
    newest: dict[str, Odometry] = {}
    node.create_subscription(Odometry, "odom", lambda message: newest.update(odom=message), 1)
    publisher = node.create_publisher(PointCloud2, TOPIC, 1)

    def publish() -> None:
        if (message := newest.get("odom")) and (pose := read_odometry(message).pose):
            small = camera.take(world, 0.0, pose)
            pixels = np.frombuffer(small.data, "V16").reshape(small.height, small.width)
            large = pixels.repeat(_REPEATS, 0).repeat(_REPEATS, 1)
            height, width = large.shape
            cloud = small._replace(
                height=height, width=width, row_step=large.strides[0], data=large.tobytes()
            )
            publisher.publish(cloud_message(cloud, message.header.stamp))

    node.create_timer(1.0 / _RATE, publish)
    rclpy.spin(node)


if __name__ == "__main__":
    main()
