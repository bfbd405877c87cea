"""Answer requests for paths, one at a time, without touching the goal that is under way."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from .._errors import WclfError
from .._robot.geometry import ORIGIN, Pose, clip, compose, from_frame, position, relative, to_frame
from .._robot.guidance.path_source import Route, route_problem
from .._robot.localisation.frames import Anchor, Goal, TransformMissing
from .._robot.pilot import Pilot
from .._robot.planning.clearance import required_clearance
from .._robot.planning.path import lengths_along
from .._robot.planning.queries import Failure, NoPath, Scene, find_path, smooth_path
from .._robot.planning.smoother import resampled
from .legs import Leg
from .worker import Worker

_MOST_WAITING = 16
_PATIENCE = 2.0  # s for which a request waits for the odometry, the map and tf
_LONGEST_PLAN = 10.0  # s

# Each pose of an answer costs the node time, so a long path has them farther apart:
_POSES = 500
_SPACINGS = 0.05, 0.2  # m, at least and at most


class FindPath(NamedTuple):
    """Through valid `goals`, from the `start` or else from the robot."""

    goals: Sequence[Goal]
    start: Goal | None = None


class SmoothPath(NamedTuple):
    """With `check`, a path that touches an obstacle is refused."""

    path: Leg
    check: bool


class Answer(NamedTuple):
    """The `poses` lie in the frame of the last goal, unless that one moves with the robot."""

    failure: Failure | None
    reason: str = ""
    poses: Sequence[Pose] = ()
    frame: str = ""


@dataclass(eq=False)
class Ticket:
    """One request, until it has been answered."""

    request: FindPath | SmoothPath
    report: Callable[[Answer], None]
    began: float | None = None
    anchors: dict[str, Anchor] = field(default_factory=dict)
    frames: dict[str, Pose] = field(default_factory=dict)
    """Where each of its frames lay when the work began."""
    work: "Future[Any] | None" = None

    @property
    def goal(self) -> Goal:
        """Its last pose."""
        request = self.request
        return request.goals[-1] if isinstance(request, FindPath) else request.path.goal


class PathService:
    """Each request gets exactly one answer. `wake` is called, in any thread, to get an `update`."""

    def __init__(
        self, pilot: Pilot, wake: Callable[[], Any], time: Callable[[], float] = monotonic
    ) -> None:
        """A request that cannot be placed yet waits by `time`."""
        self._pilot = pilot
        self._time = time
        self._wake = wake
        self._tickets: deque[Ticket] = deque()
        self._worker: Worker | None = Worker()
        self._worker.submit(smooth_path, self._scene(), np.arange(2.0) + 0j, False)  # the imports

    def ask(self, request: FindPath | SmoothPath, report: Callable[[Answer], None]) -> Ticket:
        """Queue a request."""
        ticket = Ticket(request, report)
        if isinstance(request, FindPath) and not request.goals:
            report(Answer(Failure.NO_POSES, "the list of goals is empty"))
        elif self._worker is None:
            report(Answer(Failure.FAULT, "the controller was shut down"))
        elif len(self._tickets) >= _MOST_WAITING:
            report(Answer(Failure.FAULT, f"{_MOST_WAITING} other requests are waiting"))
        else:
            self._tickets.append(ticket)
            self.update()
        return ticket

    def cancel(self, ticket: Ticket) -> None:
        """Answer a request at once, unless it has been answered."""
        if ticket in self._tickets:
            self._answer(ticket, Answer(Failure.CANCELLED, "on request"))

    def close(self) -> None:
        """Answer all requests, and any later one, with a failure."""
        while self._tickets:
            self._answer(self._tickets[0], Answer(Failure.FAULT, "the controller was shut down"))
        if self._worker:
            self._worker.close()
        self._worker = None

    def update(self) -> None:
        """Report what is done, and start what can be. Call this some ten times a second too."""
        while self._tickets:
            ticket = self._tickets[0]
            try:
                answer = self._advance(ticket)
            except NoPath as error:
                answer = Answer(*error.args)
            except Exception as error:  # whatever has happened there, an answer is owed
                answer = Answer(Failure.FAULT, str(error) or repr(error))
            if answer is None:
                return
            self._answer(ticket, answer)

    def _answer(self, ticket: Ticket, answer: Answer) -> None:
        self._tickets.remove(ticket)
        ticket.report(answer)

    def _advance(self, ticket: Ticket) -> Answer | None:
        if ticket.work:
            return self._finish(ticket, ticket.work.result()) if ticket.work.done() else None
        if ticket.began is None:
            ticket.began = self._time()
        try:
            ticket.work = self._begin(ticket)
        except NoPath:
            raise
        except WclfError as error:
            overdue = self._time() - ticket.began > _PATIENCE
            return Answer(Failure.NO_TRANSFORM, str(error)) if overdue else None
        ticket.work.add_done_callback(lambda _: self._wake())
        return None

    def _begin(self, ticket: Ticket) -> "Future[Any]":
        """Hand a request to the worker, or raise if it cannot be placed yet."""
        request, robot = ticket.request, self._pilot.estimator.pose
        assert self._worker
        if robot is None:
            raise TransformMissing("there is no valid odometry")
        if awaited := self._pilot.mapper.static.awaited:
            raise TransformMissing(awaited)
        if isinstance(request, SmoothPath):
            goal, route, _ = request.path
            end = position(self._place(ticket, goal))
            chain = from_frame(ticket.frames[goal.frame], np.array(route.points, complex))
            arguments = self._scene(), np.append(chain, end), request.check
            return self._worker.submit(smooth_path, *arguments)
        start = self._place(ticket, request.start) if request.start else robot
        places = [position(start), *(position(self._place(ticket, g)) for g in request.goals)]
        if problem := route_problem(Route(tuple(places[:-1])), places[-1]):
            raise NoPath(Failure.INVALID, problem)
        return self._worker.submit(find_path, self._scene(), places, _LONGEST_PLAN)

    def _place(self, ticket: Ticket, goal: Goal) -> Pose:
        """Return a pose in the room."""
        estimator, frame = self._pilot.estimator, goal.frame
        assert goal.pose and estimator.odometry and estimator.pose
        anchor = ticket.anchors.setdefault(frame, Anchor(Goal(ORIGIN, frame), estimator.lookup))
        timeout = self._pilot.settings.transform_timeout
        origin = anchor.place(estimator.odometry, estimator.pose, estimator.clock, timeout)
        ticket.frames[frame] = origin
        return compose(origin, goal.pose)

    def _scene(self) -> Scene:
        pilot = self._pilot
        settings, footprint = pilot.settings, pilot.steering.footprint
        top_speed = pilot.base_model.limits.linear.top
        return Scene(
            world=pilot.mapper.world,
            footprint=footprint,
            clearance=required_clearance(footprint, settings.obstacles.margin, top_speed),
            tolerance=settings.goal.xy_tolerance,
        )

    def _finish(self, ticket: Ticket, curves: list[np.ndarray]) -> Answer:
        goal, odometry = ticket.goal, self._pilot.estimator.odometry
        assert goal.pose and odometry
        origin = ticket.frames[goal.frame]
        end = compose(origin, goal.pose)
        frame = goal.frame
        if not ticket.anchors[frame].localised:
            origin = odometry.room
            frame = odometry.frame
        points = to_frame(origin, _thinned(curves))
        yaws = np.append(np.angle(np.diff(points)), relative(origin, end)[2])
        poses = list(zip(points.real.tolist(), points.imag.tolist(), yaws.tolist()))
        return Answer(None, "", poses, frame)


def _thinned(curves: list[np.ndarray]) -> np.ndarray:
    """Return one chain that keeps the ends of each curve."""
    spacing = clip(sum(lengths_along(curve)[-1] for curve in curves) / _POSES, *_SPACINGS)
    return np.concatenate([curves[0][:1], *(resampled(curve, spacing)[1:] for curve in curves)])
