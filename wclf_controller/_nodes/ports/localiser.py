"""The simulator's localiser on ROS. As `amcl`, it stands in for the node of that name."""

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseWithCovarianceStamped
from lifecycle_msgs.srv import GetState

from ..._robot.geometry import Pose, compose
from ..._robot.localisation.frames import MAP_FRAME
from ..._robot.messages import read_pose
from ..._simulation.base import Base
from ..._simulation.sensors.localiser import Localiser
from ..messages import lifecycle_state, write_pose
from ..runtime.node import LATCHED, WclfNode
from .transforms import broadcast

# Where the variances lie in a covariance:
_POSITION = [0, 7]
_YAW = 35


class LocaliserPort:
    """Publishes `map → odom`, and takes `initialpose`."""

    def __init__(self, node: WclfNode, base: Base, localiser: Localiser, odom: str) -> None:
        self._node = node
        self._base = base
        self._localiser = localiser
        self._settings = base.settings.localiser
        self._send_correction = broadcast(node, MAP_FRAME, odom)
        self._announced: Pose | None = None  # the correction of the last `amcl_pose`
        self._poses = None
        node.create_subscription(PoseWithCovarianceStamped, "initialpose", self._on_initial, 1)
        if self._settings.kind == "amcl":
            self._poses = node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
            node.create_service(GetState, "amcl/get_state", lambda *_: lifecycle_state(True))

    def publish(self, stamp: Time) -> None:
        """Send the transform. After an update or an `initialpose`, send the pose too."""
        correction = self._localiser.odom_in_map
        self._send_correction(correction, stamp)
        if self._poses is None or correction == self._announced:
            return
        self._announced = correction
        message = PoseWithCovarianceStamped()
        message.header.stamp = stamp
        message.header.frame_id = MAP_FRAME
        placed = message.pose.pose
        write_pose(placed.position, placed.orientation, compose(correction, self._base.reckoned))
        message.pose.covariance[_POSITION] = self._settings.noise**2
        message.pose.covariance[_YAW] = self._settings.yaw_noise**2
        self._poses.publish(message)

    def _on_initial(self, message: PoseWithCovarianceStamped) -> None:
        base, placed = self._base, message.pose.pose
        pose = read_pose(placed.position, placed.orientation)
        self._announced = None
        if not self._settings.takes_initial_pose:
            return
        if pose is None or message.header.frame_id.lstrip("/") not in ("", MAP_FRAME):
            text = f"initialpose ignored: it must be a pose in '{MAP_FRAME}'"
            self._node.get_logger().warning(text)
        else:
            self._localiser.set_pose(pose, base.pose, base.reckoned)
