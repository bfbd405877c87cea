"""The robot's controller for a loop without ROS."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import inf, tau
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    read_cells,
    read_frame,
    read_number,
    read_places,
    read_pose,
    read_valid_pose,
    read_vector,
)
from ._errors import WclfError
from ._maps import OccupancyMap
from ._missions.dispatcher import Dispatcher
from ._missions.legs import Leg, along
from ._parameters.fields import FAR, typed
from ._parameters.files import load
from ._parameters.nodes import TimeoutSettings
from ._parameters.robot import RobotSettings, SensorSettings
from ._parameters.settings import is_robot
from ._robot.geometry import STOP
from ._robot.localisation.fixes import HISTORY, Fixes
from ._robot.localisation.frames import MAP_FRAME, Goal, Odometry
from ._robot.pilot import Pilot
from ._robot.sensors.scan import MAX_BEAMS, Scan


class RobotController:
    """Drives a differential-drive robot to goal poses. Units are metres, radians and seconds."""

    def __init__(self, config: str | Path, overrides: Mapping[str, Any] | None = None) -> None:
        """Take a shipped robot's name or a parameter file, and values to put on top of it."""
        if not isinstance(config, (str, Path)):
            raise WclfError(f"config must be a robot's name or a path, not {config!r:.60}")
        if not isinstance(overrides or {}, Mapping):
            raise WclfError("overrides must map names to values: {'goal.xy_tolerance': 0.05}")
        given = {str(name): value for name, value in (overrides or {}).items()}
        settings = load(config, overrides=given)
        if not is_robot(settings):
            raise WclfError(f"{config} describes an own system: use Controller.from_file")
        if topics := typed(SensorSettings, settings).topics:
            raise WclfError(
                f"only the node can read {topics[0]}: "
                "leave obstacles.extra_scans and obstacles.point_clouds empty"
            )
        self._fixes = Fixes()
        self._pilot = Pilot(typed(RobotSettings, settings), fixes=self._fixes)
        self._dispatcher = Dispatcher(
            self._pilot, TimeoutSettings(), lambda stop: None, lambda *_: self._fixes.transform
        )
        self._stepped_at: float | None = None
        self._elapsed = 0.0

    @property
    def state(self) -> str:
        """The node's status text, such as `driving`, `blocked` or `arrived`."""
        return str(self._pilot.status()[0])

    @property
    def reason(self) -> str:
        """Why the state is what it is; empty where there is nothing to add."""
        return self._pilot.status()[1]

    @property
    def movers(self) -> tuple[tuple[float, float, float, float, float], ...]:
        """The things that move, as `(x, y, vx, vy, radius)` in the frame of the poses."""
        return tuple(
            (centre.real, centre.imag, velocity.real, velocity.imag, radius)
            for centre, radius, velocity in self._pilot.snapshot().tracks
        )

    def set_goal(self, goal: ArrayLike, frame: str | None = None) -> None:
        """Head for `(x, y, yaw)`, in the frame of the poses or in `"map"`.

        A refused goal ends the old one.
        """
        with self._stopping_on_refusal():
            self._dispatcher.go(Leg(Goal(read_valid_pose("the goal", goal), read_frame(frame))))

    def follow(self, points: ArrayLike, frame: str | None = None) -> None:
        """Keep to a path of `(x, y)` or `(x, y, yaw)`, of which only the last yaw counts.

        A refused path ends the old goal.
        """
        with self._stopping_on_refusal():
            name = read_frame(frame)
            try:
                leg = along(read_places(points), name, "", exact=True)
            except WclfError as error:
                raise WclfError(f"the path is refused: {error}") from None
            self._dispatcher.go(leg)

    def localise(self, t: float, pose: ArrayLike) -> None:
        """Take in the pose `(x, y, yaw)` in `map` that a localiser reports for time `t`."""
        t, fix = read_number("t", t), read_valid_pose("the pose in 'map'", pose)
        if self._fixes.is_too_late(t):
            raise WclfError(f"t is {t:g}, over {HISTORY:g} s before the last step: use one clock")
        self._fixes.add(t, fix)

    def set_map(
        self, cells: ArrayLike, resolution: float, origin: ArrayLike = (0.0, 0.0, 0.0)
    ) -> None:
        """Replace the map, which lies in `map`. `cells[row, column]` are as in `OccupancyGrid`."""
        side, corner = read_number("resolution", resolution), read_valid_pose("the origin", origin)
        self._pilot.set_map(OccupancyMap(read_cells(cells), side, corner), MAP_FRAME)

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
        t, first = read_number("t", t), read_number("angle_min", angle_min)
        increment = read_number("angle_increment", angle_increment)
        least = read_number("range_min", range_min)
        most = read_number("range_max", range_max, may_be_infinite=True)
        beams = read_vector("ranges", ranges)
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
        t, measured = read_number("t", t), read_pose("the pose", pose)
        self._elapsed = self._now(t)
        self._stepped_at = t
        v, w = self._pilot.on_odometry(Odometry(t, measured), self._elapsed) or STOP
        self._pilot.update()
        for text in self._pilot.new_warnings():
            logging.getLogger(__package__).warning(text)
        return float(v), float(w)

    @contextmanager
    def _stopping_on_refusal(self) -> Iterator[None]:
        try:
            yield
        except WclfError:
            self._pilot.cancel("goal refused")
            raise

    def _now(self, t: float) -> float:
        """Return `t` on a clock that never runs back, as the pilot needs for judging freshness."""
        return self._elapsed + (0.0 if self._stepped_at is None else max(t - self._stepped_at, 0.0))
