"""The simulated world: discs, thin walls, glass, a map and moving discs. Points are `x + iy`."""

from collections.abc import Sequence
from math import inf
from os.path import expanduser
from pathlib import Path

import numpy as np

from .._maps import OccupancyMap
from .._parameters.world import WorldSettings
from .geometry.distances import Capsules, Neighbours
from .geometry.rays import Rays, Segments
from .geometry.squares import Squares


def _columns(values: Sequence[float], count: int) -> np.ndarray:
    return np.reshape(np.array(values, float), (-1, count)).T


class Movers:
    """Discs that stand until their start, and move at a constant velocity for their duration.

    Then they stand again or, if they `pace`, turn round.
    """

    def __init__(self, movers: Sequence[float], times: Sequence[float], pace: bool) -> None:
        self._pace = pace
        x, y, self.radii, vx, vy = _columns(movers, 5)
        self._places = x + 1j * y
        self._velocities = vx + 1j * vy
        self._starts, self._durations = _columns(times if len(times) else (0.0, inf), 2)
        self.epoch = 0.0
        """The time from which their starts count."""

    def at(self, time: float) -> np.ndarray:
        """Return the centres."""
        elapsed = np.maximum(time - self.epoch - self._starts, 0.0)
        if self._pace:
            round_trip = 2.0 * self._durations + 1e-12
            elapsed = np.minimum(elapsed % round_trip, round_trip - elapsed % round_trip)
        moved_for = np.minimum(elapsed, self._durations)
        return self._places + self._velocities * moved_for

    def moving_after(self, time: float) -> bool:
        """Tell whether any of them has yet to come to its last stand."""
        ends = self.epoch + self._starts + self._durations
        return bool(((self._velocities != 0.0) & ((ends > time) | self._pace)).any())


class World:
    """True geometry, for the lidar and for counting collisions."""

    def __init__(
        self,
        discs: Sequence[float] = (),
        walls: Sequence[float] = (),
        grid: OccupancyMap | None = None,
        movers: Sequence[float] = (),
        mover_times: Sequence[float] = (),
        movers_pace: bool = False,
        glass: Sequence[float] = (),
        glass_angle: float = WorldSettings.glass_angle,
    ) -> None:
        """Take the flat lists of the `world.*` parameters, and a map."""
        x, y, self.radii = _columns(discs, 3)
        x1, y1, x2, y2 = _columns(walls, 4)
        self.centres = x + 1j * y
        self.starts = x1 + 1j * y1
        self.ends = x2 + 1j * y2
        self.grid = grid
        self.squares = Squares(grid) if grid else None
        self.movers = Movers(movers, mover_times, movers_pace)
        x1, y1, x2, y2 = _columns(glass, 4)
        self.glass = Segments(x1 + 1j * y1, x2 + 1j * y2, glint=glass_angle)
        self._segments = [Segments(self.starts, self.ends)] if len(walls) else []
        self._segments += [self.glass] if len(glass) else []
        self._segments += [self.squares.edges] if self.squares else []
        starts = np.concatenate([self.centres, *(part.starts for part in self._segments)])
        ends = np.concatenate([self.centres, *(part.ends for part in self._segments)])
        radii = np.pad(self.radii, (0, len(starts) - len(self.radii)))
        self._neighbours = Neighbours(Capsules(starts, ends, radii))
        self.empty = not (len(starts) or len(movers))

    def cast(
        self,
        origins: complex | np.ndarray,
        angles: np.ndarray,
        time: float = 0.0,
        reach: float = inf,
    ) -> np.ndarray:
        """Return the range along each angle, infinite where nothing is hit within `reach`.

        `origins` is one point, or one for each angle.
        """
        if self.empty or not len(angles):
            return np.full(len(angles), inf)
        rays = Rays(origins, np.asarray(angles, float), reach)
        centres, radii = self.centres, self.radii
        if len(self.movers.radii):
            centres = np.concatenate([centres, self.movers.at(time)])
            radii = np.concatenate([radii, self.movers.radii])
        if len(radii):
            rays.add_discs(centres, radii)
        for segments in self._segments:
            rays.add_segments(segments)
        return rays.ranges

    def gap(self, outline: complex | np.ndarray, radius: float = 0.0, time: float = 0.0) -> float:
        """Return the least distance from the obstacles to a shape; zero or less on contact.

        The shape is a point or the filled polygon with these corners, grown by `radius`.
        """
        corners = np.asarray(outline, complex).reshape(-1)
        gap = self._neighbours.of(corners).gap(corners)
        if self.squares and self.squares.cover(complex(corners[0])):
            gap = -abs(gap)
        if len(self.movers.radii):
            centres = self.movers.at(time)
            gap = min(gap, Capsules(centres, centres, self.movers.radii).gap(corners))
        return gap - radius

    def distance(self, point: complex, time: float = 0.0) -> float:
        """Return the distance to the nearest surface; negative inside an obstacle."""
        return self.gap(point, 0.0, time)


def build_world(settings: WorldSettings) -> World:
    """Return the world of the `world.*` parameters. This reads the map, if they name one."""
    grid = None
    if settings.map:
        from .._map_file import read_map  # Pillow stays out of a node that has no map

        grid = read_map(Path(expanduser(settings.map)))
    return World(
        discs=settings.discs,
        walls=settings.walls,
        grid=grid,
        movers=settings.movers,
        mover_times=settings.mover_times,
        movers_pace=settings.movers_pace,
        glass=settings.glass,
        glass_angle=settings.glass_angle,
    )
