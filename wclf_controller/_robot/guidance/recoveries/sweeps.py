"""How far the body can turn on the spot, or drive straight, before the barriers stop it."""

from functools import lru_cache
from math import tau

import numpy as np

from ...base.footprint import Footprint
from ...planning.clearance import NOISE

_RINGS = 64  # round the turning centre, in a table of the room to turn
_ANGLES = 180


def room_to_drive(
    points: np.ndarray, footprint: Footprint, margin: float, sense: float
) -> np.ndarray:
    """Return the metres ahead, or behind. The last axis has the points, in the robot's frame."""
    outline, along = footprint.outline, sense * points.real
    front = (sense * outline.real).max() if len(footprint.corners) else 0.0
    aside = np.maximum(points.imag - outline.imag.max(), outline.imag.min() - points.imag)
    in_the_way = (aside < margin - NOISE) & (along > front)
    nearest = np.where(in_the_way, along, np.inf).min(axis=-1, initial=np.inf)
    return nearest - (front or footprint.outer) - margin


def room_to_turn(points: np.ndarray, footprint: Footprint, margin: float) -> np.ndarray:
    """Return the radians to the left and to the right, likewise. The first axis has these two."""
    rooms = np.full((2, *points.shape), tau)
    if len(footprint.corners):
        rings = np.abs(points) * (_RINGS / (footprint.outer + margin))
        near = rings < _RINGS
        angles = np.round(np.angle(points[near]) * (_ANGLES / tau)).astype(int) % _ANGLES
        table = _table(tuple(np.round(footprint.corners, 2).tolist()), margin)
        rooms[:, near] = table[:, rings[near].astype(int), angles]
    return rooms.min(axis=-1, initial=tau)


@lru_cache(maxsize=4)
def _table(corners: tuple[complex, ...], margin: float) -> np.ndarray:
    """Return that room for one point, by ring and angle: until its gap shrinks in the margin."""
    footprint, steps = Footprint(0.0, corners), np.arange(2 * _ANGLES)
    radii = (np.arange(_RINGS) + 0.5) * (footprint.outer + margin) / _RINGS
    points = radii[:, None] * np.exp(1j * tau / _ANGLES * steps[:_ANGLES])
    gaps = footprint.gaps(points.ravel())[0].reshape(points.shape)
    tables = []
    for order in (-steps % _ANGLES, steps % _ANGLES):  # in which a point passes the angles
        passed = gaps[:, order]
        following = np.roll(passed, -1, axis=1)
        stops = np.where((following < margin) & (following < passed), steps, 3 * _ANGLES)
        room = np.minimum.accumulate(stops[:, ::-1], axis=1)[:, ::-1] - steps
        tables.append(room[:, order[:_ANGLES]])
    return np.minimum(np.array(tables), _ANGLES) * (tau / _ANGLES)
