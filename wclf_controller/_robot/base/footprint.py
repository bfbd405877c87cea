"""The robot's outline, and how far points are from it."""

from functools import cached_property

import numpy as np

from ..._parameters.footprint import parse_footprint
from ..._parameters.robot import BodySettings

_OUTLINE = np.arange(32) / 32  # shares of the way round
_FRONT = np.radians(np.linspace(-75.0, 75.0, 61))
_JUST_OUTSIDE = 0.01  # m


class Footprint:
    """A disc or a polygon. Points are `x + iy` in the robot's frame."""

    def __init__(self, radius: float, corners: tuple[complex, ...] = ()) -> None:
        """Make the polygon with these `corners` or, without any, a disc of `radius`."""
        self.corners = np.array(corners, complex)
        self.inner = self.outer = radius
        """The radii of the largest disc within the outline and of the smallest round it."""
        self.half_width = radius
        if corners:
            self.half_width = float(np.abs(self.corners.imag).max())
            self._edges = np.roll(self.corners, -1) - self.corners
            self.outer = float(np.abs(self.corners).max())
            self.inner = abs(float(self.gaps(np.zeros(1, complex))[0][0]))

    @cached_property
    def outline(self) -> np.ndarray:
        """Points all round it."""
        if not len(self.corners):
            return self.outer * np.exp(2j * np.pi * _OUTLINE)
        ring = np.append(self.corners, self.corners[0])
        lengths = np.append(0.0, np.cumsum(np.abs(self._edges)))
        return np.append(self.corners, np.interp(lengths[-1] * _OUTLINE, lengths, ring))

    def front(self) -> np.ndarray:
        """Return points just outside the part of the outline that leads."""
        ahead = 2.0 * self.outer * np.exp(1j * _FRONT)
        gaps, normals = self.gaps(ahead)
        return np.asarray(ahead - (gaps - _JUST_OUTSIDE) * normals)

    def about(self, centre: complex) -> "Footprint":
        """Return the outline as seen from `centre`. A disc grows, so that it stays a disc."""
        return Footprint(self.outer + abs(centre), tuple(self.corners - centre))

    def gaps(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each point's distance, negative inside, and the outward normal toward it."""
        if not len(self.corners):
            distances = np.abs(points) + 1e-12
            return distances - self.outer, points / distances
        offsets = points - self.corners[:, None]
        edges = self._edges[:, None]
        offsets_along = offsets / edges
        away = offsets - np.clip(offsets_along.real, 0.0, 1.0) * edges
        nearest = away[np.abs(away).argmin(axis=0), np.arange(len(points))]
        distances = np.abs(nearest) + 1e-12
        # A point is inside if a ray from it toward +x crosses an odd number of edges.
        straddles = (offsets.imag < 0.0) != (offsets.imag < edges.imag)
        crosses = straddles & (offsets_along.imag * edges.imag > 0.0)
        distances[np.logical_xor.reduce(crosses, axis=0)] *= -1.0
        return distances, nearest / distances

    def contains(self, points: np.ndarray, margin: float = 0.0) -> np.ndarray:
        """Tell for each point whether it is within `margin` of the robot."""
        inside = np.abs(points) < self.outer + margin
        if len(self.corners) and inside.any():
            inside[inside] = self.gaps(points[inside])[0] < margin
        return inside


def footprint_of(body: BodySettings) -> Footprint:
    """Return the outline that the settings describe."""
    return Footprint(body.radius, parse_footprint(body.footprint))
