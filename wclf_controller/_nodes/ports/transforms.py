"""All use of tf2, which is optional."""

from collections.abc import Callable
from math import inf

from builtin_interfaces.msg import Time as Stamp
from geometry_msgs.msg import TransformStamped
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time

from ..._robot.geometry import Pose
from ..._robot.localisation.frames import Lookup, Transform
from ..._robot.messages import read_transform, seconds
from ..messages import write_pose
from ..runtime.polled import Polled

try:
    import tf2_ros
    from tf2_msgs.msg import TFMessage
except ImportError:
    tf2_ros = None

_RESTART = 0.5  # s that time has to run back to count as a restart
_DEPTH = 100  # messages, as in tf2's own listener
_STATIC = QoSProfile(depth=_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class _Tree:
    """The transforms on one pair of topics, `tf` and `tf_static` after `prefix`."""

    def __init__(self, node: Node, prefix: str) -> None:
        self._buffer = tf2_ros.Buffer()
        self._static: dict[str, TransformStamped] = {}
        self._stamps: dict[str, float] = {}
        self.in_use = False
        self._moving = Polled(node, TFMessage, f"{prefix}tf", _DEPTH)
        node.create_subscription(TFMessage, f"{prefix}tf_static", self._on_static, _STATIC)

    def poll(self) -> None:
        """Take in the transforms that have come."""
        for message in self._moving.take():
            self.in_use = True
            for transform in message.transforms:
                self.note_time(transform.child_frame_id, seconds(transform.header.stamp))
                self._buffer.set_transform(transform, "tf")

    def _on_static(self, message: "TFMessage") -> None:
        self.in_use = True
        for transform in message.transforms:
            self._static[transform.child_frame_id] = transform
            self._buffer.set_transform_static(transform, "tf_static")

    def runs_back(self, source: str, stamp: float) -> bool:
        """Tell whether this stamp from `source` shows a restart."""
        return stamp < self._stamps.get(source, -inf) - _RESTART

    def note_time(self, source: str, stamp: float) -> None:
        """Forget all but the static transforms if the stamps from `source` have run back.

        tf2 would go on answering with those of the old run, because they look newer. What its
        `clear` keeps depends on the distribution, and static transforms are not sent again.
        """
        if self.runs_back(source, stamp):
            self._buffer = tf2_ros.Buffer()
            for transform in self._static.values():
                self._buffer.set_transform_static(transform, "tf_static")
            self._stamps.clear()
        self._stamps[source] = stamp

    def find(self, parent: str, child: str) -> Transform | None:
        """Return the newest transform, without waiting."""
        try:
            found = self._buffer.lookup_transform(parent, child, Time())
        except tf2_ros.TransformException:
            return None
        stamp = seconds(found.header.stamp)
        return read_transform(found.transform.translation, found.transform.rotation, stamp)


class Transforms:
    """Follows both conventions for a robot in a namespace.

    A TurtleBot 4 and Nav2 have `tf` in the namespace. A TurtleBot3 keeps `/tf`, and prefixes
    its frames. `lookup` is `None` without tf2.
    """

    def __init__(self, node: Node) -> None:
        self._trees: list[_Tree] = []
        self.lookup: Lookup | None = None
        if tf2_ros is not None:
            apart = node.resolve_topic_name("tf") != node.resolve_topic_name("/tf")
            self._trees = [_Tree(node, prefix) for prefix in (("", "/") if apart else ("/",))]
            self.lookup = self._find

    def note_time(self, stamp: float) -> None:
        """Take the odometry's stamp, which runs back when a simulator restarts."""
        for tree in self._trees:
            if tree.runs_back("", stamp):
                tree.poll()  # those that wait may be of the old run too
            tree.note_time("", stamp)

    def poll(self) -> None:
        """Take in the transforms that have come. Call this many times a second."""
        for tree in self._trees:
            tree.poll()

    def _find(self, parent: str, child: str) -> Transform | None:
        """`parent` is one of the robot's frames, whose name tells the convention."""
        parent, child = parent.lstrip("/"), child.lstrip("/")
        for tree in self._trees:
            found = tree.find(parent, child)
            # If this robot has its own tf and bare frames, those on /tf are another robot's.
            if found or (tree.in_use and "/" not in parent):
                return found
        return None


def broadcast(node: Node, parent: str, child: str) -> Callable[[Pose, Stamp], None]:
    """Return a function that sends this transform; without tf2 it does nothing."""
    if tf2_ros is None:
        return lambda pose, stamp: None
    sender = tf2_ros.TransformBroadcaster(node)
    return lambda pose, stamp: sender.sendTransform(_message(parent, child, Transform(pose), stamp))


def broadcast_mounts(node: Node, parent: str, mounts: dict[str, Transform], stamp: Stamp) -> bool:
    """Send the static transform to each of these frames, and tell whether tf2 is there for it."""
    if tf2_ros is not None:
        messages = [_message(parent, child, mount, stamp) for child, mount in mounts.items()]
        tf2_ros.StaticTransformBroadcaster(node).sendTransform(messages)
    return tf2_ros is not None


def _message(parent: str, child: str, transform: Transform, stamp: Stamp) -> TransformStamped:
    message = TransformStamped(child_frame_id=child)
    message.header.stamp = stamp
    message.header.frame_id = parent
    translation, rotation = message.transform.translation, message.transform.rotation
    write_pose(translation, rotation, transform.pose)
    translation.z = float(transform.height)
    if transform.quaternion:
        rotation.x, rotation.y, rotation.z, rotation.w = transform.quaternion
    return message
