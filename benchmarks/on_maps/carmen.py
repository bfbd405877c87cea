"""A building's floor plan, from a CARMEN log whose poses a SLAM system has corrected."""

import gzip
from pathlib import Path

import numpy as np
from scipy.ndimage import binary_closing, label

from wclf_controller._maps import FREE, OCCUPIED, OccupancyMap

_CELL = 0.05  # m
_REACH = 15.0  # m; longer readings are mostly the lidar's mark for no return
_SOLID = 0.25  # share of the beams reaching a cell that end in it, if it is an obstacle


def _beams(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Return where each beam begins and ends. A scan's beams span half a turn."""
    starts, ends = [], []
    with gzip.open(path, "rt") as log:
        for words in (line.split() for line in log if line.startswith("FLASER")):
            count = int(words[1])
            ranges = np.array(words[2 : 2 + count], float)
            x, y, yaw = map(float, words[2 + count : 5 + count])
            angles = yaw + np.pi * (np.arange(count) / (count - count % 2) - 0.5)
            hits = (complex(x, y) + ranges * np.exp(1j * angles))[ranges < _REACH]
            starts.append(np.full(len(hits), complex(x, y)))
            ends.append(hits)
    return np.concatenate(starts), np.concatenate(ends)


def read_building(path: Path) -> OccupancyMap:
    """Return the floor that beams have crossed. All else is solid, so nothing leads outside."""
    starts, ends = _beams(path)
    both = np.append(starts, ends)
    corner = complex(both.real.min(), both.imag.min()) - (0.5 + 0.5j)
    shape = int((np.ptp(both.imag) + 1.0) / _CELL), int((np.ptp(both.real) + 1.0) / _CELL)

    def counts(places: np.ndarray) -> np.ndarray:
        cells = (places - corner) / _CELL
        indices = cells.imag.astype(int) * shape[1] + cells.real.astype(int)
        return np.bincount(indices, minlength=shape[0] * shape[1]).reshape(shape)

    lengths, hits = np.abs(ends - starts), counts(ends)
    passes = np.zeros(shape)
    for distance in np.arange(0.0, _REACH, _CELL):
        going = lengths > distance + _CELL
        passes += counts(starts[going] + (ends - starts)[going] * distance / lengths[going])
    seen = binary_closing(passes > 0, np.ones((3, 3)))  # far beams leave cells out between them
    floor = seen & (hits <= _SOLID * (hits + passes))
    regions = label(floor)[0]
    floor = regions == np.bincount(regions[floor]).argmax()
    return OccupancyMap(np.where(floor, FREE, OCCUPIED), _CELL, (corner.real, corner.imag, 0.0))
