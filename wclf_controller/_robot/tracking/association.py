"""Decide which clusters of a scan belong to which candidate."""

import numpy as np

from .candidate import Candidate
from .clusters import Cluster

_LEGS_APART = 0.55  # m between the legs of one person, at most
_HIPS = 0.45  # m, likewise across the way that they walk
_WALKING = 0.6  # m/s from which that way is known
_SIDEWAYS = 1.5  # weight of an offset across it, since legs swing along it
_ALIKE = 0.25  # share of a candidate's radius that a cluster of its own has at least
# Metres of distance that count against a match:
_UNPROVEN = 0.1  # with a candidate that has not proved to move
_SECOND_LEG = 0.05  # with one that has a cluster already


def assign(
    candidates: list[Candidate], clusters: list[Cluster], time: float
) -> tuple[list[list[Cluster]], list[Cluster]]:
    """Return up to two clusters for each candidate, nearest first, and those that are left."""
    own: list[list[Cluster]] = [[] for _ in candidates]
    if not (candidates and clusters):
        return own, clusters
    centres = np.array([cluster.centre for cluster in clusters])
    radii = np.array([cluster.radius for cluster in clusters])
    times = np.array([cluster.time for cluster in clusters])
    places = np.array([[each.at(time)] for each in candidates])
    velocities = np.array([[each.velocity] for each in candidates])
    offsets = centres - places - velocities * (times - time)
    distances = np.abs(offsets)
    walking = velocities / np.maximum(np.abs(velocities), _WALKING)
    possible = distances < np.array([[each.gate(time)] for each in candidates])
    possible &= radii > _ALIKE * np.array([[each.radius] for each in candidates])
    costs = np.hypot(distances, _SIDEWAYS * (offsets * walking.conj()).imag)
    costs += [[0.0 if each.proof.holds else _UNPROVEN] for each in candidates]
    rows, columns = np.nonzero(possible)
    matches = [
        (cost + legs * _SECOND_LEG, legs, row, column)
        for cost, row, column in zip(costs[possible].tolist(), rows.tolist(), columns.tolist())
        for legs in range(1 if candidates[row].is_pole else 2)
    ]
    left = dict(enumerate(clusters))
    for _, legs, row, column in sorted(matches):
        if (
            column in left
            and len(own[row]) == legs
            and _go_together(own[row], left[column], walking[row, 0])
        ):
            own[row].append(left.pop(column))
    return own, list(left.values())


def in_pairs(clusters: list[Cluster]) -> list[list[Cluster]]:
    """Group clusters that are new as if they were legs."""
    groups = []
    while clusters:
        first, *clusters = clusters
        nearest = min(clusters, key=lambda other: abs(other.centre - first.centre), default=None)
        if nearest and _go_together([first], nearest):
            clusters = [other for other in clusters if other is not nearest]
            groups.append([first, nearest])
        else:
            groups.append([first])
    return groups


def standing_people(clusters: list[Cluster]) -> list[complex]:
    """Return the middle of each pair of shins."""
    groups = in_pairs([cluster for cluster in clusters if cluster.is_shin])
    return [0.5 * (group[0].centre + group[1].centre) for group in groups if len(group) == 2]


def _go_together(group: list[Cluster], cluster: Cluster, walking: complex = 0j) -> bool:
    spans = [other.centre - cluster.centre for other in group]
    return all(
        abs(span) < _LEGS_APART and abs((span * walking.conjugate()).imag) < _HIPS for span in spans
    )
