"""All use of tf2, which is optional."""

from collections.abc import Callable

from builtin_interfaces.msg import Time as Stamp
from geometry_msgs.msg import TransformStamped
from rclpy.node import Node
from rclpy.time import Time

from .._robot.geometry import Pose
from .._robot.sensing.frames import Lookup, Transform
from .messages import read_pose, seconds, write_pose

try:
    import tf2_ros
except ImportError:
    tf2_ros = None


def listen(node: Node) -> Lookup | None:
    """Return a look-up of the newest transforms that never waits, or `None` without tf2."""
    if tf2_ros is None:
        return None
    # The closure keeps the listener alive: once collected, it unsubscribes.
    listener = tf2_ros.TransformListener(tf2_ros.Buffer(), node)

    def lookup(parent: str, child: str) -> Transform | None:
        try:
            found = listener.buffer.lookup_transform(parent.lstrip("/"), child.lstrip("/"), Time())
        except tf2_ros.TransformException:
            return None
        q = found.transform.rotation
        pose = read_pose(found.transform.translation, q)
        return pose and Transform(pose, seconds(found.header.stamp), q.x**2 + q.y**2 > 0.5)

    return lookup


def broadcast(node: Node, parent: str, child: str, static: bool) -> Callable[[Pose, Stamp], None]:
    """Return a function that sends this transform; without tf2 it does nothing."""
    if tf2_ros is None:
        return lambda pose, stamp: None
    sender = (tf2_ros.StaticTransformBroadcaster if static else tf2_ros.TransformBroadcaster)(node)

    def send(pose: Pose, stamp: Stamp) -> None:
        message = TransformStamped(child_frame_id=child)
        message.header.stamp, message.header.frame_id = stamp, parent
        write_pose(message.transform.translation, message.transform.rotation, pose)
        sender.sendTransform(message)

    return send
