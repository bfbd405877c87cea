"""Cast many rays at once. Each obstacle is tried only against the rays that pass near it."""

from collections.abc import Iterator
from math import pi, sin, tau

import numpy as np

_BATCH = 200_000  # pairs of a ray and an obstacle that are held in memory at a time


class Segments:
    """Thin obstacles. A `one_sided` segment is seen only from its left.

    One with a `glint` is seen only within that many radians of its normal.
    """

    def __init__(
        self,
        starts: np.ndarray,
        ends: np.ndarray,
        one_sided: bool = False,
        glint: float | None = None,
    ) -> None:
        self.starts = starts
        self.ends = ends
        self.one_sided = one_sided
        self.glint = glint
        self.middles = 0.5 * (starts + ends)
        self.half_lengths = 0.5 * np.abs(ends - starts)
        self.turns = np.exp(-1j * np.angle(ends - starts))
        """Multiplying by this turns a segment onto the real axis."""


class Rays:
    """Rays from one origin, or each from its own. `ranges` shrink as obstacles are added."""

    def __init__(self, origins: complex | np.ndarray, angles: np.ndarray, reach: float) -> None:
        self.ranges = np.full(len(angles), np.inf)
        self._origins = np.broadcast_to(np.asarray(origins, complex), angles.shape)
        self._centre = complex(self._origins[len(angles) // 2])
        self._spread = float(np.abs(self._origins - self._centre).max()) + 1e-9
        self._reach = reach
        self._turns = np.cos(angles) - 1j * np.sin(angles)  # each ray onto the positive real axis

        # Directions are sorted into bins over three full turns, so that no span has to wrap.
        self._bins = 4 * len(angles)
        bins = np.floor(angles * (self._bins / tau)).astype(int) % self._bins
        self._by_bin = np.tile(np.argsort(bins, kind="stable"), 3)
        counts = np.tile(np.bincount(bins, minlength=self._bins), 3)
        self._before_bin = np.concatenate([[0], np.cumsum(counts)])

    def nearest_to(self, points: np.ndarray) -> np.ndarray:
        """Return, for each point, the index of a ray that goes about that way."""
        bins = ((np.angle(points - self._centre) + tau) * (self._bins / tau)).astype(int)
        return self._by_bin[self._before_bin[bins]]

    def add_discs(self, centres: np.ndarray, radii: np.ndarray) -> None:
        """In a ray's frame, a disc at `c` is hit at `Re c − sqrt(r² − (Im c)²)`."""
        offsets = centres - self._centre
        near = np.flatnonzero(np.abs(offsets) - radii < self._reach + self._spread)
        for discs, rays in self._pairs(near, offsets[near], radii[near]):
            local = (centres[discs] - self._origins[rays]) * self._turns[rays]
            squared = radii[discs] ** 2 - local.imag**2
            met = np.flatnonzero(squared >= 0.0)
            self._shorten(rays[met], local.real[met] - np.sqrt(squared[met]))

    def add_segments(self, segments: Segments) -> None:
        """In a ray's frame, a segment is hit where it crosses the real axis."""
        offsets = segments.middles - self._centre
        wanted = np.abs(offsets) - segments.half_lengths < self._reach + self._spread
        if segments.one_sided:
            wanted &= (offsets * segments.turns).imag < self._spread
        near = np.flatnonzero(wanted)
        for chosen, rays in self._pairs(near, offsets[near], segments.half_lengths[near]):
            origins, turns = self._origins[rays], self._turns[rays]
            a = (segments.starts[chosen] - origins) * turns
            b = (segments.ends[chosen] - origins) * turns
            crossed = (a.imag * b.imag <= 0.0) & (a.imag != b.imag)
            if segments.glint is not None:
                crossed &= np.abs((b - a).real) < sin(segments.glint) * np.abs(b - a)
            met = np.flatnonzero(crossed)
            a, b = a[met], b[met]
            self._shorten(rays[met], a.real + (b.real - a.real) * a.imag / (a.imag - b.imag))

    def _pairs(
        self, obstacles: np.ndarray, offsets: np.ndarray, radii: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield indices of obstacles, and of the rays that may meet the circle round each.

        From within `spread` of the centre, a circle of radius `r` at distance `d` lies within
        `asin((r + spread) / d)` of its bearing.
        """
        if not len(obstacles):
            return
        sines = (radii + self._spread) / (np.abs(offsets) + 1e-30)
        half_spans = np.where(sines < 1.0, np.arcsin(np.minimum(sines, 1.0)), pi)
        bearings, scale = np.angle(offsets) + tau, self._bins / tau
        firsts = self._before_bin[((bearings - half_spans) * scale).astype(int)]
        counts = self._before_bin[((bearings + half_spans) * scale).astype(int) + 1] - firsts
        step = len(counts) if counts.sum() <= _BATCH else max(1, _BATCH // int(counts.max()))
        for start in range(0, len(counts), step):
            batch = slice(start, start + step)
            ends = np.cumsum(counts[batch])
            shifts = np.repeat(firsts[batch] + counts[batch] - ends, counts[batch])
            rays = self._by_bin[np.arange(ends[-1]) + shifts]
            yield np.repeat(obstacles[batch], counts[batch]), rays

    def _shorten(self, rays: np.ndarray, hits: np.ndarray) -> None:
        valid = (hits > 0.0) & (hits <= self._reach)
        np.minimum.at(self.ranges, rays, np.where(valid, hits, np.inf))
