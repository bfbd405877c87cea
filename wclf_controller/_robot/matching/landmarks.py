"""What a scan shows that cannot be a person: flat faces, and posts thinner than a shin."""

from typing import NamedTuple

import numpy as np

from ..sensors.scan import Sweep
from ..sensors.segments import Segments, foreground

PIECE = 0.07  # m across the beams, over which returns are averaged
_AROUND = np.arange(-2, 3)[:, None]  # the pieces that have to lie on one line
_ROUGHNESS = 0.035  # rms off that line for each metre of it; a person's side curves more
_ROUGHEST = 0.02  # m, however long the line
_UNEVEN = 1.8  # times the mean gap between those pieces; a wider one parts two things
_GRAZING = 0.15  # rad between a beam and a face; mixed returns line up along their beams
_THICKEST_POST = 0.08  # m
_APART = 0.15  # m from a post to the next return; else it is a bit of wall between failed beams
_BEHIND = 0.015  # m from a usual post's surface to its axis, which is the same from all sides
_NEAREST_POST = 0.3  # m from the lidar; a nearer one may be dirt
_POST = 2.0  # pieces of a face that a post counts as
_ONE_THING = 5.0  # pieces that a thing which stands free counts as at most, since it may be a cart
_WIDEST_THING = 1.5  # m


class Landmarks(NamedTuple):
    """A piece of a face has its normal, toward the lidar. A post has a normal of 0."""

    places: np.ndarray
    normals: np.ndarray
    weights: np.ndarray


def landmarks_of(sweep: Sweep) -> Landmarks:
    """Return those of one scan, in the frame that it was placed in."""
    things = foreground(sweep)
    return Landmarks(*map(np.concatenate, zip(_faces(sweep, things), _posts(sweep, things))))


def _faces(sweep: Sweep, things: Segments) -> Landmarks:
    # Lengths are taken across the beams, since those along a noisy surface would come out too long.
    local = sweep.local
    ranges, turns = np.abs(local), np.abs(np.angle(local[1:] / local[:-1]))
    steps = np.where(np.abs(np.diff(ranges)) > PIECE, PIECE, turns * ranges[1:])
    bounds = np.flatnonzero(np.diff(np.cumsum(steps) // PIECE, prepend=0.0)) + 1
    pieces = Segments(bounds[:-1], bounds[1:])
    places = pieces.means(sweep.points)

    middles = np.arange(2, len(places) - 2)
    windows = places[middles + _AROUND]
    offsets = windows - windows.mean(axis=0)
    normals = 1j * np.exp(0.5j * np.angle((offsets * offsets).sum(axis=0)))
    roughness = (offsets * normals.conj()).real.std(axis=0)
    beams = sweep.origin - windows[2]
    facing = (normals * beams.conj()).real / np.abs(beams)
    allowed = np.minimum(_ROUGHNESS * np.abs(windows[-1] - windows[0]), _ROUGHEST)
    gaps = np.abs(np.diff(windows, axis=0))
    even = gaps.max(axis=0, initial=0.0) < _UNEVEN * gaps.mean(axis=0)
    flat = even & (roughness < allowed) & (np.abs(facing) > _GRAZING)

    own = np.zeros(len(places), complex)
    for shift in _AROUND[:, 0]:
        own[middles[flat] + shift] += (normals * np.sign(facing))[flat]
    on_a_face = own != 0.0
    own = own[on_a_face]
    weights = _weights(pieces.starts[on_a_face], sweep, things)
    return Landmarks(places[on_a_face], own / np.abs(own), weights)


def _weights(returns: np.ndarray, sweep: Sweep, things: Segments) -> np.ndarray:
    """Return the weight of the piece that begins at each of these returns."""
    marks = sweep.local[[things.starts, (things.starts + things.ends) // 2, things.ends - 1], ...]
    small = np.abs(np.diff(marks, axis=0)).sum(axis=0) < _WIDEST_THING  # a room's ends meet
    bounds = np.transpose(things)[small].ravel()
    spans = bounds.searchsorted(returns, side="right")  # odd within a thing
    return np.where(spans % 2, np.minimum(_ONE_THING / np.bincount(spans)[spans], 1.0), 1.0)


def _posts(sweep: Sweep, things: Segments) -> Landmarks:
    first, last = sweep.local[things.starts], sweep.local[things.ends - 1]
    widest = np.abs(last - first) + sweep.spacing * np.abs(first)
    thin = (widest < _THICKEST_POST) & (np.abs(first) > _NEAREST_POST)
    before, after = sweep.local.take([things.starts - 1, things.ends], mode="wrap")
    thin &= np.minimum(np.abs(before - first), np.abs(after - last)) > _APART
    beams = things.means(sweep.points)[thin] - sweep.origin
    places = sweep.origin + beams * (1.0 + _BEHIND / np.abs(beams))
    return Landmarks(places, np.zeros(len(places), complex), np.full(len(places), _POST))
