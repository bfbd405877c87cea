"""The goals, feedback and results of Nav2's navigation, for Humble, Jazzy and Kilted.

Humble's results have no code and no text, and list missed waypoints as numbers. Jazzy adds
loops and `MissedWaypoint`. Kilted has `WaypointStatus`, and wraps through-poses in `Goals`.
"""

from collections.abc import Sequence
from typing import Any

import nav2_msgs.msg
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import FollowPath, FollowWaypoints, NavigateThroughPoses, NavigateToPose

from ..._missions.dispatcher import Feedback
from ..._missions.legs import Leg, along, stops
from ..._missions.mission import Ending, Result
from ..messages import goal_label, pose_stamped, read_path, read_places
from .fields import duration, filled

TYPES = {
    "navigate_to_pose": NavigateToPose,
    "navigate_through_poses": NavigateThroughPoses,
    "follow_waypoints": FollowWaypoints,
    "follow_path": FollowPath,
}
# Kilted's numbers: UNKNOWN, and then those that fit better. Jazzy's navigators define none.
_CODES: dict[Any, tuple[int, dict[Ending, int]]] = {
    NavigateToPose: (9000, {Ending.NO_TRANSFORM: 9002, Ending.BLOCKED: 9003}),
    NavigateThroughPoses: (9100, {Ending.NO_TRANSFORM: 9102, Ending.BLOCKED: 9103}),
    FollowWaypoints: (600, {Ending.REFUSED: 602, Ending.BLOCKED: 603, Ending.STALLED: 603}),
    FollowPath: (
        100,
        {
            Ending.NO_TRANSFORM: 102,
            Ending.REFUSED: 103,
            Ending.BLOCKED: 104,
            Ending.STALLED: 105,
            Ending.FAULT: 106,
        },
    ),
}
_PENDING = 0
_COMPLETED = 1
_FAILED = 3


def poses_of(kind: Any, request: Any) -> Sequence[PoseStamped]:
    """Return the poses that a goal names one by one; a path names none."""
    if kind is FollowPath:
        return []
    if kind is NavigateToPose:
        return [request.pose]
    return getattr(request.poses, "goals", request.poses)


def read_legs(kind: Any, request: Any) -> list[Leg]:
    """Return what a goal asks for, or refuse it."""
    if kind is FollowPath:
        path, request.path = request.path, type(request.path)()  # rclpy keeps each old request
        return [read_path(path)]
    poses = poses_of(kind, request)
    places = read_places(poses)
    if kind is NavigateThroughPoses:
        frame = request.poses.header.frame_id if hasattr(request.poses, "header") else ""
        return [along(places, frame, goal_label(poses[-1]), exact=False)]
    return stops(places, goal_label(poses[-1]))


def feedback_message(kind: Any, request: Any, now: Feedback, leg: int, stamp: Time) -> Any:
    """Return the feedback on a goal that is under way."""
    pose = pose_stamped(now.pose, now.frame)
    pose.header.stamp = stamp
    return filled(
        kind.Feedback(),
        current_pose=pose,
        navigation_time=duration(now.time),
        estimated_time_remaining=duration(now.time_left),
        distance_remaining=float(now.distance_left),
        distance_to_goal=float(now.distance_left),
        number_of_poses_remaining=now.poses_left,
        current_waypoint=leg,
        speed=abs(float(now.speed)),
        waypoint_statuses=_statuses(kind, request, now.poses_left, _PENDING),
    )


def result_message(kind: Any, request: Any, result: Result, poses_left: int) -> Any:
    """Return the result, with as much of the cause as its type can hold."""
    message = filled(
        kind.Result(),
        error_code=_code(kind, result.ending),
        error_msg=result.text,
        waypoint_statuses=_statuses(
            kind, request, 0 if result.ending is Ending.ARRIVED else poses_left, _FAILED
        ),
    )
    if kind is FollowWaypoints:
        message.missed_waypoints = [
            _waypoint(index, request.poses[index], _FAILED, _code(NavigateToPose, ending), reason)
            for index, (ending, reason) in sorted(result.missed.items())
        ]
    return message


def _code(kind: Any, ending: Ending) -> int:
    unknown, codes = _CODES[kind]
    return codes.get(ending, unknown) if ending.is_error else 0


def _statuses(kind: Any, request: Any, left: int, status_of_rest: int) -> list[Any]:
    if not hasattr(kind.Result, "waypoint_statuses"):
        return []
    poses = poses_of(kind, request)
    return [
        _waypoint(index, pose, _COMPLETED if index < len(poses) - left else status_of_rest)
        for index, pose in enumerate(poses)
    ]


def _waypoint(index: int, pose: PoseStamped, status: int, code: int = 0, reason: str = "") -> Any:
    if kind := getattr(nav2_msgs.msg, "WaypointStatus", None):
        fields = {"waypoint_index": index, "waypoint_pose": pose, "waypoint_status": status}
        return kind(**fields, error_code=code, error_msg=reason)
    if kind := getattr(nav2_msgs.msg, "MissedWaypoint", None):
        return kind(index=index, goal=pose, error_code=code)
    return index
