"""The actions of Nav2's planner and smoother. They leave the robot alone."""

from collections.abc import Sequence
from functools import partial
from time import monotonic
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose, SmoothPath
from nav_msgs.msg import Path
from std_msgs.msg import Header

from ..._errors import WclfError
from ..._missions import path_service
from ..._missions.legs import goal_at
from ..._missions.mission_clock import MissionClock
from ..._missions.path_service import Answer, PathService
from ..._robot.geometry import Pose
from ..._robot.pilot import Pilot
from ..._robot.planning.queries import Failure
from ..messages import pose_stamped, read_path, read_places
from ..runtime.node import WclfNode
from .fields import duration, filled
from .server import Job, Servers

TYPES = {
    "compute_path_to_pose": ComputePathToPose,
    "compute_path_through_poses": ComputePathThroughPoses,
    "smooth_path": SmoothPath,
}
_CODES = {  # by name, because the numbers differ from type to type
    Failure.INVALID: "INVALID_PATH",
    Failure.NO_TRANSFORM: "TF_ERROR",
    Failure.START_OFF_MAP: "START_OUTSIDE_MAP",
    Failure.GOAL_OFF_MAP: "GOAL_OUTSIDE_MAP",
    Failure.START_TAKEN: "START_OCCUPIED",
    Failure.GOAL_TAKEN: "GOAL_OCCUPIED",
    Failure.NO_PATH: "NO_VALID_PATH",
    Failure.NO_POSES: "NO_VIAPOINTS_GIVEN",
    Failure.COLLISION: "SMOOTHED_PATH_IN_COLLISION",
    Failure.TIMEOUT: "TIMEOUT",
}
_SLICE = 40  # poses whose messages are made at a time, in about a millisecond


class _PoseMessages(Sequence[PoseStamped]):
    """Makes each message when it is asked for.

    rclpy keeps old results. As messages, they would soon take the garbage collector 0.1 s.
    """

    def __init__(self, poses: Sequence[Pose], header: Header) -> None:
        self._poses = poses
        self._header = header

    def __len__(self) -> int:
        return len(self._poses)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _PoseMessages(self._poses[index], self._header)
        message = pose_stamped(self._poses[index], self._header.frame_id)
        message.header = self._header
        return message


class PathActions:
    """The `service` needs an update some ten times a second, and has to be closed."""

    def __init__(
        self, node: WclfNode, servers: Servers, pilot: Pilot, mission_clock: MissionClock
    ) -> None:
        self._node = node
        self._servers = servers
        self._newest = Path(), _PoseMessages((), Header())
        self.service = PathService(pilot, self._wake, lambda: mission_clock.time)
        servers.serve(TYPES, self._begin, self._finish)

    def _wake(self) -> None:
        self._node.executor.create_task(self.service.update)

    def _begin(self, job: Job) -> None:
        began = monotonic()

        def report(answer: Answer) -> None:
            self._servers.report(job, (answer, monotonic() - began))

        try:
            request = _read_request(job.kind, job.handle.request)
        except WclfError as error:
            report(Answer(Failure.INVALID, str(error)))
        else:
            job.cancel = partial(self.service.cancel, self.service.ask(request, report))

    async def _finish(self, job: Job, outcome: tuple[Answer, float]) -> tuple[bool, Any]:
        (failure, reason, poses, frame), seconds = outcome
        message = filled(
            job.kind.Result(),
            path=await self._path(poses, Header(stamp=self._node.now(), frame_id=frame)),
            planning_time=duration(seconds),
            smoothing_duration=duration(seconds),
            was_completed=failure is None,
            error_code=_code(job.kind, failure),
            error_msg=f"{failure}: {reason}" if failure else "",
        )
        return failure is None, message

    async def _path(self, poses: Sequence[Pose], header: Header) -> Path:
        """Return a path that is ready to be sent, and let go of the messages of the one before."""
        path, messages = Path(header=header), _PoseMessages(poses, header)
        executor = self._node.executor
        for start in range(0, len(poses), _SLICE):
            path.poses.extend(messages[start : start + _SLICE])
            await executor.create_task(executor.wake)  # which lets any odometry through
        before, on_demand = self._newest
        before.poses = on_demand
        self._newest = path, messages
        return path


def _read_request(kind: Any, request: Any) -> path_service.FindPath | path_service.SmoothPath:
    if kind is SmoothPath:
        path, request.path = request.path, Path()  # rclpy keeps each old request
        return path_service.SmoothPath(read_path(path), request.check_for_collisions)
    if kind is ComputePathToPose:
        poses = [request.goal]
    else:
        poses = getattr(request.goals, "goals", request.goals)  # Kilted wraps them
    places = read_places(poses) if poses else []
    start = goal_at(read_places([request.start])[0], "the start") if request.use_start else None
    goals = [goal_at(place, f"pose {index}") for index, place in enumerate(places)]
    return path_service.FindPath(goals, start)


def _code(kind: Any, failure: Failure | None) -> int:
    if failure is None or failure is Failure.CANCELLED:
        return 0
    return getattr(kind.Result, _CODES.get(failure, "UNKNOWN"), getattr(kind.Result, "UNKNOWN", 0))
