"""Find where the given map lies in the room, more truly than the localiser says."""

import numpy as np

from ..geometry import Pose, compose
from ..matching.alignment import FIT, LEAST_SUPPORT, Alignment, closeness
from ..matching.landmarks import Landmarks
from .static_map import StaticMap

_REACH = 0.25  # m from a face within which the map's is sought
_PROBES = np.linspace(_REACH, -_REACH, 51)  # along its normal, from the free side
_KERNELS = 8.0, 4.0, 2.0, 1.5, 1.0, 1.0  # times the width of a fit, in each iteration
_LEAST = 0.002  # m and rad that are worth a correction
_DISSENT = 0.3  # faces that lie elsewhere on the map, for each that fits, in a map that counts
_PRIORS = np.diag([0.01, 0.01, 0.01, 2.0])  # in faces, on x, y, the turn and the walls' thickness
_DOUBT = 0.7  # share of a fit's width by which the map's cells may misplace all walls alike
_LEVER = 2.0  # m to a typical wall


def matched_frame(static: StaticMap, faces: Landmarks, robot: complex) -> Pose | None:
    """Return a better pose for the map's frame, if the `faces` that have been seen show one.

    A map goes stale, and draws its walls too thick or too thin. So a direction counts only if
    faces on both sides of the robot agree on it, and few speak against it.
    """
    facing = ((robot - faces.places) * faces.normals.conj()).real > 0.0
    places, normals = faces.places[facing], faces.normals[facing]
    normals = normals / np.abs(normals)
    cell = static.grid.resolution
    hits = static.is_occupied(places + _PROBES[:, None] * normals)
    drawn = hits.any(axis=0) & ~hits[0]
    places, normals = places[drawn], normals[drawn]
    # A surface lies in the middle of the first occupied cell, for all that is known.
    gaps = 0.5 * cell - _PROBES[hits[:, drawn].argmax(axis=0)]

    swings = (1j * (places - robot) * normals.conj()).real
    columns = np.array([normals.real, normals.imag, swings, np.ones(len(gaps))])
    found, width = np.zeros(4), max(FIT, 0.7 * cell)
    for kernel in _KERNELS:
        weighted = columns * closeness(gaps - found @ columns, kernel * width)
        found = np.linalg.solve(weighted @ columns.T + _PRIORS, weighted @ gaps)
    fits = closeness(gaps - found @ columns, width)

    axes = np.linalg.eigh((columns[:2] * fits) @ columns[:2].T)[1].T
    along = axes @ columns[:2]
    sides = [np.maximum(sign * along, 0.0) ** 2 @ fits for sign in (1.0, -1.0)]
    dissent = along**2 @ (1.0 - fits) - _DISSENT * sum(sides)
    fixed = (np.minimum(*sides) > LEAST_SUPPORT) & (dissent < 0.0) & (dissent.max() < LEAST_SUPPORT)
    # Walls that seem thick may as well be one wall that has moved.
    shifts = [each * _beyond(each, found[3]) for each in fixed * (axes @ found[:2])]
    shift = complex(*shifts @ axes)
    shift *= _beyond(abs(shift), _DOUBT * width)
    turn = float(found[2]) * _beyond(_LEVER * found[2], _DOUBT * width) * fixed.any()
    if abs(shift) + abs(turn) < _LEAST:
        return None
    return compose(Alignment(shift, turn).motion(robot), static.frame)


def _beyond(size: float, doubt: float) -> float:
    """Return the share of a correction to make. One that the map could feign gets none."""
    return float(max(0.0, 1.0 - doubt**2 / (size**2 + 1e-12)))
