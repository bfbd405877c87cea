"""The robot's controller for a loop without ROS."""

import logging
from collections.abc import Mapping
from math import hypot, inf, isfinite, tau
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import WclfError
from ._parameters.fields import FAR, typed
from ._parameters.files import load
from ._parameters.robot import RobotSettings
from ._parameters.settings import is_robot
from ._robot.geometry import STOP, Pose, wrap
from ._robot.pilot import Pilot
from ._robot.sensing.frames import Goal, Odometry
from ._robot.sensing.scan import MAX_BEAMS, Scan

_FARTHEST = 1e8  # m; UTM coordinates fit


class RobotController:
    """Drives a differential-drive robot to goal poses. Units are metres, radians and seconds."""

    def __init__(self, config: str | Path, overrides: Mapping[str, Any] | None = None) -> None:
        """Take a shipped robot's name or a parameter file, and values to put on top of it."""
        if not isinstance(config, (str, Path)):
            raise WclfError(f"config must be a robot's name or a path, not {config!r:.60}")
        if not isinstance(overrides or {}, Mapping):
            raise WclfError("overrides must map names to values: {'goal.xy_tolerance': 0.05}")
        settings = load(config, overrides={str(k): v for k, v in (overrides or {}).items()})
        if not is_robot(settings):
            raise WclfError(f"{config} describes an own system: use Controller.from_file")
        self._pilot = Pilot(typed(RobotSettings, settings))
        self._stepped_at: float | None = None
        self._elapsed = 0.0
        self._warned: set[str] = set()

    @property
    def state(self) -> str:
        """The node's status text, such as `driving`, `blocked` or `arrived`."""
        return str(self._pilot.status()[0])

    @property
    def reason(self) -> str:
        """Why the state is what it is; empty where there is nothing to add."""
        return self._pilot.status()[1]

    def set_goal(self, goal: ArrayLike) -> None:
        """Head for `(x, y, yaw)`, in the frame of the poses. A refused goal ends the old one."""
        try:
            pose = _pose("the goal", goal)
            if pose is None:
                raise WclfError(f"the goal must be finite and nearby, not {goal!r:.60}")
        except WclfError:
            self._pilot.cancel("goal refused")
            raise
        self._pilot.set_goal(Goal(pose))

    def cancel(self) -> None:
        """Drop the goal, so that `step` returns `(0, 0)`."""
        self._pilot.cancel()

    def observe(
        self,
        t: float,
        ranges: ArrayLike,
        angle_min: float,
        angle_increment: float,
        range_min: float = 0.0,
        range_max: float = inf,
    ) -> None:
        """Take in a scan made in one instant at `t`. A range of `range_max` or more is no hit."""
        t, first = _number("t", t), _number("angle_min", angle_min)
        increment = _number("angle_increment", angle_increment)
        least = _number("range_min", range_min)
        most = _number("range_max", range_max, may_be_infinite=True)
        beams = _vector("ranges", ranges)
        if not 0 < len(beams) <= MAX_BEAMS:
            raise WclfError(f"ranges has {len(beams):,} entries, but must have 1 to {MAX_BEAMS:,}")
        if increment == 0.0 or abs(increment) * (len(beams) - 1) > 1.1 * tau:
            raise WclfError(
                f"angle_increment is {increment:g}: it must be in radians and not zero, "
                f"and the {len(beams)} beams must fit in one turn"
            )
        if not 0.0 <= least < most:
            raise WclfError(f"range_min ({least:g}) must lie from 0 to below range_max ({most:g})")
        beams = np.where(beams >= min(most * (1.0 - 1e-6), FAR), inf, beams).astype(np.float32)
        self._pilot.on_scan(Scan(t, first, increment, beams, least, most), self._now(t))

    def step(self, t: float, pose: ArrayLike) -> tuple[float, float]:
        """Return the speed and the turn rate for the pose `(x, y, yaw)` measured at time `t`.

        A pose that holds NaN or inf gives `(0, 0)` and the state `fault`, until a good one comes.
        """
        t, measured = _number("t", t), _pose("the pose", pose)
        self._elapsed, self._stepped_at = self._now(t), t
        v, w = self._pilot.on_odometry(Odometry(t, measured), self._elapsed) or STOP
        self._pilot.think()
        for kind, text in self._pilot.warnings():
            if kind not in self._warned:
                self._warned.add(kind)
                logging.getLogger(__package__).warning(text)
        return float(v), float(w)

    def _now(self, t: float) -> float:
        """Return `t` on a clock that never runs back, as the pilot needs for judging freshness."""
        return self._elapsed + (0.0 if self._stepped_at is None else max(t - self._stepped_at, 0.0))


def _vector(name: str, values: Any) -> np.ndarray:
    """Return a list, a row or a column of numbers as a flat array."""
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "iuf" or sum(length > 1 for length in array.shape) > 1:
        raise WclfError(f"{name} must be a flat list of numbers, not {values!r:.60}")
    return array.astype(float).ravel()


def _number(name: str, value: Any, may_be_infinite: bool = False) -> float:
    try:
        (number,) = _vector(name, value).tolist()
    except (WclfError, ValueError):
        raise WclfError(f"{name} must be a number, not {value!r:.60}") from None
    if not (isfinite(number) or may_be_infinite):
        raise WclfError(f"{name} must be finite, not {number}")
    return number


def _pose(name: str, values: Any) -> Pose | None:
    """Return the pose, or `None` if its three numbers make none."""
    numbers = _vector(name, values).tolist()
    if len(numbers) != 3:
        raise WclfError(f"{name} needs 3 numbers, x, y and yaw, but has {len(numbers)}")
    x, y, yaw = numbers
    return (x, y, wrap(yaw)) if hypot(x, y) < _FARTHEST and isfinite(yaw) else None
