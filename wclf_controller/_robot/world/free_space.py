"""Where the robot fits, on a small grid round one place."""

import numpy as np
from scipy.ndimage import label
from scipy.spatial import cKDTree

from ..geometry import as_columns

_HALF_CELLS = 40  # from the middle to each side


class FreeSpace:
    """`places` form a square of half-width `reach`, and every mask here has their shape."""

    def __init__(self, middle: complex, reach: float) -> None:
        steps = np.linspace(-reach, reach, 2 * _HALF_CELLS + 1)
        self.places = middle + steps + 1j * steps[:, None]
        self._middle = middle
        self._reach = reach

    def clearances(self, points: np.ndarray, most: float) -> np.ndarray:
        """Return the distance from each place to the nearest of the points, up to `most`."""
        near = points[np.abs(points - self._middle) < 1.5 * self._reach + most]
        tree = cKDTree(as_columns(near), balanced_tree=False)
        wanted = np.dstack([self.places.real, self.places.imag])
        return np.minimum(tree.query(wanted, distance_upper_bound=most)[0], most)

    def reachable(self, free: np.ndarray, robot: complex, from_outside: bool) -> np.ndarray:
        """Return the `free` places that are joined to the robot or, if asked, to the border."""
        regions = label(free)[0]
        nearest = np.where(free, np.abs(self.places - robot), np.inf).argmin()
        entries = [[regions.flat[nearest]]]
        if from_outside:
            entries += [regions[0], regions[-1], regions[:, 0], regions[:, -1]]
        return free & np.isin(regions, np.concatenate(entries))
