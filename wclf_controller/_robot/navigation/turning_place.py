"""Where a robot with corners can get to from a place in which it cannot turn."""

from math import inf, pi

import numpy as np

from ..geometry import from_frame, to_frame
from ..planning.clearance import NOISE, Neighbourhood
from .path_source import PlannerInput

_TURNS = np.array([0.0, 0.05, 0.1, 0.15, 0.22, 0.3, *np.arange(0.4, pi, 0.15)])  # rad
_LENGTHS = np.arange(0.1, 3.0, 0.05)  # m
_SPARE = 0.04  # m beyond what a turn needs


def place_to_turn(now: PlannerInput) -> complex | None:
    """Return the nearest place with room to turn that a turn and a straight drive can reach."""
    footprint, clearance = now.footprint, now.clearance
    points = to_frame(now.pose, now.obstacle_map.points)
    points = points[np.abs(points) < _LENGTHS[-1] + clearance.comfortable]
    near = points[np.abs(points) < clearance.turning]
    if not (len(footprint.corners) and len(near)):
        return None
    margin = min(now.settings.margin, footprint.gaps(near)[0].min()) - NOISE
    corners = footprint.corners
    obstacles = Neighbourhood(points, np.zeros(1, complex), _LENGTHS[-1] + clearance.comfortable)
    best, shortest = None, inf
    for side in (1.0, -1.0):
        for direction in np.exp(1j * side * _TURNS).tolist():
            if footprint.contains(near / direction, margin).any():
                break
            seen = points / direction
            beside = (seen.imag < corners.imag.min() - margin) | (
                seen.imag > corners.imag.max() + margin
            )
            for sign in (1.0, -1.0) if now.limits.reverse else (1.0,):
                along = sign * seen.real[~beside]
                free = along[along > 0.0].min(initial=inf) - (sign * corners.real).max() - margin
                lengths = _LENGTHS[_LENGTHS < min(free, shortest)]
                roomy = (
                    obstacles.clearances(sign * direction * lengths) > clearance.turning + _SPARE
                )
                if roomy.any():
                    shortest = float(lengths[roomy.argmax()])
                    best = sign * direction * shortest
    return None if best is None else complex(from_frame(now.pose, best))
