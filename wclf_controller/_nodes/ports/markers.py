"""What RViz shows. Nothing is built unless someone subscribes."""

from cmath import rect
from collections.abc import Iterable
from math import dist

import numpy as np
from geometry_msgs.msg import Point, PoseStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from visualization_msgs.msg import Marker, MarkerArray

from ..._robot.geometry import Pose, position
from ..._robot.snapshot import Snapshot
from ..._robot.tracking.outlines import outlines
from ..._simulation.geometry.boxes import Boxes
from ..._simulation.world import World
from ..messages import pose_stamped, write_pose
from .plan_display import PlanDisplay

_MOST_POSES = 400
_MOST_POINTS = 2000
_GREEN = (0.0, 0.7, 0.4)
_RED = (0.85, 0.3, 0.0)
_BLUE = (0.0, 0.45, 0.8)
_GREY = (0.5, 0.5, 0.5)
_ORANGE = (0.9, 0.6, 0.0)


def _marker(
    frame: str,
    name: str,
    shape: int,
    colour: tuple[float, float, float],
    size: tuple[float, float, float],
    pose: Pose | None = (0.0, 0.0, 0.0),
    points: Iterable[complex] | None = None,
) -> Marker:
    """Return a marker; with no pose or no points, one that deletes its namesake."""
    marker = Marker(ns=name, type=shape)
    marker.header.frame_id = frame
    marker.color.r, marker.color.g, marker.color.b, marker.color.a = *colour, 1.0
    marker.scale.x, marker.scale.y, marker.scale.z = size
    marker.points = [Point(x=p.real, y=p.imag) for p in points or ()]
    if pose is None or (points is not None and not marker.points):
        marker.action = Marker.DELETE
    else:
        write_pose(marker.pose.position, marker.pose.orientation, pose)
    return marker


def _discs(
    frame: str,
    name: str,
    colour: tuple[float, float, float],
    centres: np.ndarray,
    radii: np.ndarray,
) -> list[Marker]:
    markers = []
    for i, (centre, radius) in enumerate(zip(centres.tolist(), radii.tolist())):
        size, pose = (2 * radius, 2 * radius, 0.3), (centre.real, centre.imag, 0.0)
        markers.append(_marker(frame, f"{name} {i}", Marker.CYLINDER, colour, size, pose))
    return markers


def _boxes(frame: str, boxes: Boxes) -> list[Marker]:
    markers = []
    for i, centre in enumerate(boxes.centres.tolist()):
        bottom, top = float(boxes.bottoms[i]), float(boxes.tops[i])
        size = float(boxes.lengths[i]), float(boxes.widths[i]), top - bottom
        pose = centre.real, centre.imag, boxes.yaws[i]
        markers.append(_marker(frame, f"box {i}", Marker.CUBE, _GREY, size, pose))
        markers[-1].pose.position.z = 0.5 * (bottom + top)
    return markers


def world_markers(world: World, frame: str) -> MarkerArray:
    """Return all that stands in the simulator's world; of its map, the outline."""
    markers = []
    lines = {"walls": (world.starts, world.ends)}
    if len(world.glass.starts):
        lines["glass"] = world.glass.starts, world.glass.ends
    if world.squares:
        lines["map"] = world.squares.edges.starts, world.squares.edges.ends
    for name, segments in lines.items():
        ends = np.column_stack(segments).ravel().tolist()
        markers.append(_marker(frame, name, Marker.LINE_LIST, _GREY, (0.02, 0.0, 0.0), points=ends))
    markers += _discs(frame, "disc", _GREY, world.centres, world.radii)
    return MarkerArray(markers=markers + _boxes(frame, world.boxes))


def mover_markers(world: World, time: float, frame: str) -> MarkerArray:
    """Return the simulator's moving discs and walkers, as its lidar sees them."""
    centres, _, radii = world.seen(time)
    markers = _discs(frame, "mover", _ORANGE, centres, radii)
    for marker in markers:  # people in a recording come and go
        marker.lifetime.sec = 1
    return MarkerArray(markers=markers)


class Display:
    """`~/path` and `~/markers` of the controller, and its plan."""

    def __init__(self, node: Node) -> None:
        self._path = node.create_publisher(Path, "~/path", 1)
        self._markers = node.create_publisher(MarkerArray, "~/markers", 1)
        self._plan = PlanDisplay(node)
        self.restart()

    def restart(self) -> None:
        """Begin the path of a new goal."""
        self._poses: list[Pose] = []
        self._built: list[PoseStamped] = []
        self._spacing = 0.02

    def note(self, pose: Pose) -> None:
        """Extend the path. A long one is thinned, so that it stays bounded."""
        if not self._poses or dist(pose[:2], self._poses[-1][:2]) > self._spacing:
            self._poses.append(pose)
            if len(self._poses) > _MOST_POSES:
                self._poses = self._poses[::2]
                self._built = self._built[::2]
                self._spacing *= 2.0

    def publish(self, snapshot: Snapshot) -> None:
        """Publish to whoever listens."""
        if snapshot.pose is None:
            return
        self._plan.publish(snapshot, position(snapshot.pose))
        frame, here = snapshot.frame, position(snapshot.pose)
        if self._path.get_subscription_count():
            self._built += [pose_stamped(pose, frame) for pose in self._poses[len(self._built) :]]
            path = Path(poses=self._built)
            path.header.frame_id = frame
            self._path.publish(path)
        if self._markers.get_subscription_count():
            points, unseen = (
                each[np.argsort(np.abs(each - here))[:_MOST_POINTS]].tolist()
                for each in (snapshot.obstacles, snapshot.unseen)
            )
            stride = max(5, len(snapshot.path) // _MOST_POSES)
            ahead = [*snapshot.path[::stride].tolist(), *snapshot.path[-1:].tolist()]
            fan = [
                end
                for middle, half in snapshot.safe_headings
                for yaw in np.linspace(middle - half, middle + half, 9).tolist()
                for end in (here, here + rect(0.5, yaw))
            ]
            moves = [
                end for line in outlines(snapshot.tracks) for end in line.repeat(2)[1:-1].tolist()
            ]
            thin = 0.01, 0.0, 0.0
            markers = [
                _marker(frame, "goal", Marker.ARROW, _BLUE, (0.25, 0.03, 0.03), snapshot.goal),
                _marker(frame, "way round", Marker.LINE_STRIP, _BLUE, thin, points=ahead),
                _marker(frame, "safe set", Marker.LINE_LIST, _GREEN, thin, points=fan),
                _marker(frame, "obstacles", Marker.POINTS, _RED, (0.02, 0.02, 0.0), points=points),
                _marker(frame, "unseen", Marker.POINTS, _GREY, (0.02, 0.02, 0.0), points=unseen),
                _marker(frame, "movers", Marker.LINE_LIST, _ORANGE, thin, points=moves),
            ]
            self._markers.publish(MarkerArray(markers=markers))
