"""The entry point for all requests to the pilot, so that every mission gets exactly one result."""

from collections.abc import Callable
from math import dist, isnan
from typing import NamedTuple

from .._parameters.nodes import TimeoutSettings
from .._robot.geometry import ORIGIN, Command, Pose, compose, relative
from .._robot.localisation.frames import Goal, Lookup, is_base_frame
from .._robot.pilot import Pilot
from .._robot.state import HaltKind, State
from .legs import HEADING_STRETCH, Leg
from .mission import Ending, Mission, Task
from .mission_clock import MissionClock
from .orders import AssistedTeleop
from .timeouts import Timeouts

_NO_LENGTH = 1e-3  # m of a path that has no direction at all
_SHUT_DOWN = "the controller was shut down"
_ENDINGS = {State.ARRIVED: Ending.ARRIVED, State.STALLED: Ending.STALLED}
_BETWEEN_COMMANDS = HaltKind.CANCELLED, HaltKind.TELEOP_SILENT  # of an assisted teleop


class Feedback(NamedTuple):
    """The robot's `pose` is in the goal's `frame`, unless that one moves with the robot."""

    pose: Pose
    frame: str
    time: float
    """Seconds since the mission began, by the odometry."""
    distance_left: float
    time_left: float
    poses_left: int
    speed: float
    travelled: float = 0.0
    """The radians or the metres of a behaviour."""


class Dispatcher:
    """Each request replaces the one before. A stop that follows from it goes to `send` at once."""

    def __init__(
        self,
        pilot: Pilot,
        settings: TimeoutSettings,
        send: Callable[[Command | None], None],
        lookup: Lookup | None = None,
    ) -> None:
        self.settings = settings
        self.mission: Mission | None = None
        self.mission_clock = MissionClock()
        self._pilot = pilot
        self._send = send
        self._lookup = lookup
        self._goal = Goal(None)
        self._timeouts = Timeouts()
        self._began = 0.0
        self._room = ORIGIN  # as it was when the request came, which fixes all of its legs
        self._closed = False

    @property
    def elapsed(self) -> float:
        """Seconds since the last mission began, by the odometry."""
        return self._pilot.clock.time - self._began

    @property
    def assisting(self) -> bool:
        """Whether the mission is an assisted teleop."""
        return self.mission is not None and isinstance(self.mission.task, AssistedTeleop)

    def go(self, leg: Task) -> None:
        """Drive a leg that is owed no result, and so waits for as long as it takes."""
        self.collect()
        if self.mission is None:
            self._timeouts = Timeouts()
        self._advance(Ending.REPLACED, "another goal was sent")
        self._room = self._pilot.estimator.room.odometry
        if not self._closed:
            self._begin(leg)

    def start(self, mission: Mission) -> None:
        """Begin a mission. The robot does not stop in between."""
        self.go(mission.task)
        self.mission = mission
        self._began = self._pilot.clock.time
        if self._closed:
            self._advance(Ending.SHUTDOWN, _SHUT_DOWN)

    def refuse(self, problem: str, label: str = "") -> None:
        """Stop, because a request came that cannot be used."""
        self.go(Leg(Goal(None, label=label)))  # so that the status names that request
        self._pilot.refuse(problem)

    def cancel(self) -> None:
        """Stop, and drop whatever was requested."""
        self._give_up(Ending.CANCELLED, "on request", "cancelled")

    def teleop(self, command: Command, now: float) -> None:
        """Let an operator take over, or steer the assisted teleop."""
        self.collect()
        if not self._closed:
            self._send(self._pilot.on_teleop(command, now))
        if not (self._pilot.active or self.assisting):
            self._advance(Ending.REPLACED, "teleop took over")

    def finish_teleop(self) -> None:
        """End an assisted teleop as a success."""
        if self.assisting:
            self._give_up(Ending.ARRIVED, "", "teleop has finished")

    def close(self) -> None:
        """End the mission, and answer any later one in the same way."""
        self._give_up(Ending.SHUTDOWN, _SHUT_DOWN, _SHUT_DOWN)
        self._closed = True

    def update(self, now: float, paused: bool = False) -> None:
        """Notice the end of a leg, and a time-out. Call this some ten times a second.

        `paused` says that the odometry is silent because a simulation stands still.
        """
        odom_timeout = self._pilot.settings.freshness.odom_timeout
        self.mission_clock.advance(now, self._pilot.clock, odom_timeout, paused)
        self.collect()
        if self.mission is None:
            return
        robot = self._pilot.snapshot()
        end = self._timeouts.check(
            robot.state, robot.reason, robot.distance_left, self.mission_clock.time, self.settings
        )
        if 0.0 < self.mission.time_allowance < self.elapsed:
            end = Ending.TIMEOUT, f"the time allowance of {self.mission.time_allowance:g} s is over"
        if end:
            self._send(self._pilot.cancel(f"gave up: {end[1]}"))
            self._advance(*end)

    def progress(self) -> Feedback | None:
        """Return how far the current leg has come, once the robot has set out on it."""
        robot, goal = self._pilot.snapshot(), self._goal
        behaviour = self._pilot.behaviour
        if robot.pose and (behaviour or self.assisting):
            travelled = behaviour.travelled if behaviour else 0.0
            return Feedback(robot.pose, robot.frame, self.elapsed, 0.0, 0.0, 0, 0.0, travelled)
        if not (robot.pose and robot.goal and goal.pose) or isnan(robot.distance_left):
            return None
        pose, frame = robot.pose, robot.frame
        if goal.frame and not is_base_frame(goal.frame):
            pose, frame = compose(goal.pose, relative(robot.goal, pose)), goal.frame
        left = robot.distance_left, robot.time_left, robot.poses_left + 1
        return Feedback(pose, frame, self.elapsed, *left, robot.command[0])

    def collect(self) -> None:
        """Go on from a leg that the pilot has ended. Call this after each odometry message."""
        if self.assisting and self._pilot.outcome.kind in _BETWEEN_COMMANDS:
            return
        if self.mission and not self._pilot.active:
            self._advance(*self._outcome())

    def _outcome(self) -> tuple[Ending, str]:
        halt = self._pilot.outcome
        if halt.kind is HaltKind.REFUSED:  # all else about a leg was checked beforehand
            return Ending.NO_TRANSFORM, halt.cause
        if halt.kind is HaltKind.OBSTRUCTED:
            return Ending.OBSTRUCTED, halt.cause
        state, reason = self._pilot.status()  # a fault since then ends the mission
        return _ENDINGS.get(state, Ending.FAULT), reason

    def _advance(self, ending: Ending, reason: str) -> None:
        mission = self.mission
        self.mission = None
        if mission and mission.advance(ending, reason):
            self.mission = mission
            self._begin(mission.task)

    def _give_up(self, ending: Ending, reason: str, status: str) -> None:
        self.collect()
        self._send(self._pilot.cancel(status))
        self._advance(ending, reason)

    def _begin(self, task: Task) -> None:
        if isinstance(task, Leg):
            self._drive(task)
            return
        self._goal = Goal(None)
        self._timeouts = Timeouts()
        if isinstance(task, AssistedTeleop):
            self._send(self._pilot.await_teleop())
        else:
            self._pilot.behave(task)

    def _drive(self, leg: Leg) -> None:
        goal, old = leg.goal._replace(room=self._room), self._goal
        same_end = bool(
            self._pilot.active
            and goal.pose
            and old.pose
            and goal.frame == old.frame
            and dist(goal.pose[:2], old.pose[:2]) < HEADING_STRETCH
        )
        if goal.pose and leg.stretch is not None and leg.stretch < HEADING_STRETCH:
            x, y, yaw = goal.pose  # the stub of a path says little about a direction
            if same_end and old.pose:
                yaw = old.pose[2]
            elif leg.stretch < _NO_LENGTH:
                yaw = self._heading_in(goal.frame)
            goal = goal._replace(pose=(x, y, yaw))
        if not same_end:  # a planner's next path is the same attempt
            self._timeouts = Timeouts()
        self._goal = goal
        self._send(self._pilot.set_goal(goal, leg.route))

    def _heading_in(self, frame: str) -> float:
        robot = self._pilot.snapshot()
        if robot.pose is None or is_base_frame(frame):
            return 0.0
        transform = self._lookup(robot.frame, frame) if self._lookup and frame else None
        return relative(transform.pose, robot.pose)[2] if transform else robot.pose[2]
