"""The simulated world: discs, walls, glass, boxes, a map, and what moves. Points are `x + iy`."""

from collections.abc import Sequence
from itertools import cycle
from math import inf
from os.path import expanduser
from pathlib import Path

import numpy as np

from .._maps import OccupancyMap
from .._parameters.world import WorldSettings
from .._robot.geometry import Disc
from .geometry.boxes import Boxes
from .geometry.distances import Capsules, Neighbours
from .geometry.rays import Rays, Segments
from .geometry.squares import Squares
from .moving.bodies import Discs, Moving
from .moving.movers import Movers
from .moving.polite_walkers import PoliteWalkers, Stroll
from .moving.timed_walkers import TimedWalkers, along_waypoints
from .moving.walks_file import read_walks


def _columns(values: Sequence[float], count: int) -> np.ndarray:
    return np.reshape(np.array(values, float), (-1, count)).T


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
        boxes: Sequence[float] = (),
        lidar_height: float = WorldSettings.lidar_height,
        robot_height: float = WorldSettings.robot_height,
    ) -> None:
        """Take the flat lists of the `world.*` parameters, and a map."""
        x, y, self.radii = _columns(discs, 3)
        x1, y1, x2, y2 = _columns(walls, 4)
        self.centres = x + 1j * y
        self.starts = x1 + 1j * y1
        self.ends = x2 + 1j * y2
        self.grid = grid
        self.squares = Squares(grid) if grid else None
        self.moving: list[Moving] = []
        if len(movers):
            self.moving.append(Movers(movers, mover_times, movers_pace))
        self.epoch = 0.0
        """The time at which that of the moving things begins."""
        x1, y1, x2, y2 = _columns(glass, 4)
        self.glass = Segments(x1 + 1j * y1, x2 + 1j * y2, glint=glass_angle)
        self._segments = [Segments(self.starts, self.ends)] if len(walls) else []
        self._segments += [self.glass] if len(glass) else []
        self._segments += [self.squares.edges] if self.squares else []
        self.boxes = Boxes(boxes)
        self._in_lidar_plane = [self.boxes.sides(lidar_height, lidar_height)] if len(boxes) else []
        solid = [*self._segments, self.boxes.sides(-inf, robot_height)]
        starts = np.concatenate([self.centres, *(part.starts for part in solid)])
        ends = np.concatenate([self.centres, *(part.ends for part in solid)])
        radii = np.pad(self.radii, (0, len(starts) - len(self.radii)))
        self._neighbours = Neighbours(Capsules(starts, ends, radii))
        self._bare = not (len(starts) or len(boxes))

    @property
    def empty(self) -> bool:
        """Whether there is nothing at all."""
        return self._bare and not self.moving

    def bodies(self, time: float) -> Discs:
        """Return the moving things as a robot can touch them."""
        return Discs.joined([kind.bodies(self._own(time)) for kind in self.moving])

    def seen(self, time: float) -> Discs:
        """Return them as a lidar sees them."""
        return Discs.joined([kind.seen(self._own(time)) for kind in self.moving])

    def moving_after(self, time: float) -> bool:
        """Tell whether anything has yet to come to its last stand."""
        return any(kind.moving_after(self._own(time)) for kind in self.moving)

    def advance(self, time: float, robot: Disc) -> None:
        """Let those who make way go on to `time`."""
        for kind in self.moving:
            kind.advance(self._own(time), robot)

    def cast(
        self,
        origins: complex | np.ndarray,
        angles: np.ndarray,
        time: float | np.ndarray = 0.0,
        reach: float = inf,
        with_boxes: bool = True,
    ) -> np.ndarray:
        """Return the range along each angle, infinite where nothing is hit within `reach`.

        `origins` and `time` are one for all angles, or one for each. Boxes count `with_boxes`,
        if they reach through the lidar's plane.
        """
        if self.empty or not len(angles):
            return np.full(len(angles), inf)
        rays = self._rays(origins, angles, reach, with_boxes)
        if self.moving:
            times = np.broadcast_to(time, len(angles))
            middle = float(times[len(times) // 2])
            centres, velocities, radii = self.seen(middle)
            delays = times[rays.nearest_to(centres)] - middle
            rays.add_discs(centres + delays * velocities, radii)
        return rays.ranges

    def cast_standing(self, origin: complex, angles: np.ndarray, reach: float) -> np.ndarray:
        """Return the ranges without the moving things."""
        return self._rays(origin, angles, reach, True).ranges

    def gap(self, outline: complex | np.ndarray, radius: float = 0.0, time: float = 0.0) -> float:
        """Return the least distance from the obstacles to a shape; zero or less on contact.

        The shape is a point or the filled polygon with these corners, grown by `radius`.
        """
        corners = np.asarray(outline, complex).reshape(-1)
        gap = self._neighbours.of(corners).gap(corners)
        if self.squares and self.squares.cover(complex(corners[0])):
            gap = -abs(gap)
        if self.moving:
            centres, _, radii = Discs.joined([self.bodies(time), self.seen(time)])
            gap = min(gap, Capsules(centres, centres, radii).gap(corners))
        return gap - radius

    def distance(self, point: complex, time: float = 0.0) -> float:
        """Return the distance to the nearest surface; negative inside an obstacle."""
        return self.gap(point, 0.0, time)

    def _own(self, time: float) -> float:
        return max(time - self.epoch, 0.0)

    def _rays(
        self, origins: complex | np.ndarray, angles: np.ndarray, reach: float, with_boxes: bool
    ) -> Rays:
        rays = Rays(origins, np.asarray(angles, float), reach)
        if len(self.radii):
            rays.add_discs(self.centres, self.radii)
        for segments in self._segments + (self._in_lidar_plane if with_boxes else []):
            rays.add_segments(segments)
        return rays


def build_world(settings: WorldSettings) -> World:
    """Return the world of the `world.*` parameters. This reads the files that they name."""
    grid = None
    if settings.map:
        from .._map_file import read_map  # Pillow stays out of a node that has no map

        grid = read_map(Path(expanduser(settings.map)))
    world = World(
        discs=settings.discs,
        walls=settings.walls,
        grid=grid,
        movers=settings.movers,
        mover_times=settings.mover_times,
        movers_pace=settings.movers_pace,
        glass=settings.glass,
        glass_angle=settings.glass_angle,
        boxes=settings.boxes,
        lidar_height=settings.lidar_height,
        robot_height=settings.robot_height,
    )
    if settings.walkers:
        world.moving.append(_walkers(settings, world))
    if settings.walks:
        path = Path(expanduser(settings.walks))
        walks = read_walks(path, settings.walks_frame_rate, settings.walks_skip)
        world.moving.append(TimedWalkers(walks))
    return world


def _walkers(settings: WorldSettings, world: World) -> Moving:
    routes = map(np.array, settings.routes())
    plans = list(zip(routes, cycle(settings.walker_speeds), cycle(settings.walker_starts)))
    repeat = settings.walkers_repeat
    if settings.walkers_make_way:
        return PoliteWalkers([Stroll(*plan) for plan in plans], repeat, world.cast_standing)
    return TimedWalkers([along_waypoints(*plan, repeat) for plan in plans])
