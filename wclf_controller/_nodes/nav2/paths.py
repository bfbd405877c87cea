"""The actions of Nav2's planner and smoother. They leave the robot alone."""

from functools import partial
from time import monotonic
from typing import Any

from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose, SmoothPath
from nav_msgs.msg import Path

from ..._errors import WclfError
from ..._missions import path_service
from ..._missions.legs import goal_at
from ..._missions.path_service import Answer, PathService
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


class PathActions:
    """The `service` needs an update some ten times a second, and has to be closed."""

    def __init__(self, node: WclfNode, servers: Servers, pilot: Pilot) -> None:
        self._node = node
        self._servers = servers
        self.service = PathService(pilot, self._wake)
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
        path = Path()
        path.header.frame_id = frame
        path.header.stamp = self._node.now()
        executor = self._node.executor
        for start in range(0, len(poses), _SLICE):
            for pose in poses[start : start + _SLICE]:
                path.poses.append(pose_stamped(pose, frame))
                path.poses[-1].header.stamp = path.header.stamp
            await executor.create_task(executor.wake)  # which lets any odometry through
        message = filled(
            job.kind.Result(),
            path=path,
            planning_time=duration(seconds),
            smoothing_duration=duration(seconds),
            was_completed=failure is None,
            error_code=_code(job.kind, failure),
            error_msg=f"{failure}: {reason}" if failure else "",
        )
        return failure is None, message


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
