"""The actions that move the robot. Each replaces the one before."""

from collections.abc import Callable
from functools import partial
from typing import Any

from builtin_interfaces.msg import Time

from ..._errors import WclfError
from ..._missions.dispatcher import Dispatcher
from ..._missions.mission import Ending, Mission, Result
from ..._robot.messages import seconds
from ..._robot.pilot import Pilot
from . import behaviours, navigation
from .server import Job, Servers


class MissionActions:
    """Calls `done` after each request, with whether the robot's trail begins anew."""

    def __init__(
        self, servers: Servers, pilot: Pilot, dispatcher: Dispatcher, done: Callable[[bool], None]
    ) -> None:
        self._servers = servers
        self._pilot = pilot
        self._dispatcher = dispatcher
        self._done = done
        self._job: Job | None = None  # that of the dispatcher's mission
        self._poses_left = 0
        servers.serve(navigation.TYPES | behaviours.TYPES, self._begin, _finish)

    def send_feedback(self, stamp: Time) -> None:
        """Tell the client of the current goal how far it has come."""
        job, mission = self._job, self._dispatcher.mission
        if not (job and mission and (now := self._dispatcher.progress())):
            return
        self._poses_left = now.poses_left
        if _is_behaviour(job):
            message = behaviours.feedback_message(job.kind, now)
        else:
            request = job.handle.request
            message = navigation.feedback_message(job.kind, request, now, mission.index, stamp)
        job.handle.publish_feedback(message)

    def _begin(self, job: Job) -> None:
        under_way, report = self._pilot.active, partial(self._report, job)
        job.cancel = self._cancel
        try:
            mission = _read_mission(job, report)
        except WclfError as error:
            self._dispatcher.refuse(str(error))
            report(Result(Ending.REFUSED, str(error), {}))
        else:
            self._dispatcher.start(mission)
            self._job = job
            self._poses_left = _count_poses(job)
        self._done(not under_way)

    def _cancel(self) -> None:
        self._dispatcher.cancel()
        self._done(False)

    def _report(self, job: Job, result: Result) -> None:
        began = job is self._job
        if _is_behaviour(job):
            elapsed = self._dispatcher.elapsed if began else 0.0
            message = behaviours.result_message(job.kind, result, elapsed)
        else:
            left = self._poses_left if began else _count_poses(job)
            message = navigation.result_message(job.kind, job.handle.request, result, left)
        self._servers.report(job, (result.ending is Ending.ARRIVED, message))


async def _finish(job: Job, outcome: tuple[bool, Any]) -> tuple[bool, Any]:
    return outcome


def _is_behaviour(job: Job) -> bool:
    return job.kind in behaviours.TYPES.values()


def _count_poses(job: Job) -> int:
    return 0 if _is_behaviour(job) else len(navigation.poses_of(job.kind, job.handle.request))


def _read_mission(job: Job, report: Callable[[Result], None]) -> Mission:
    request = job.handle.request
    if _is_behaviour(job):
        task = behaviours.read_task(job.kind, request)
        return Mission([task], report, time_allowance=seconds(request.time_allowance))
    first, loops = (getattr(request, name, 0) for name in ("goal_index", "number_of_loops"))
    return Mission(navigation.read_legs(job.kind, request), report, first, loops)
