"""Infeasibility as smooth equations, so that an optimiser can walk onto a thin bad set.

By Farkas' lemma, rows `aᵢ(x)·u ≥ bᵢ(x)` have no solution exactly if some weights `λ ≥ 0`
give `Σ λᵢaᵢ = 0` and a positive gap `Σ λᵢbᵢ`. The unknowns here are the state, scaled to the
unit box, and the weights. Input limits are further rows.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize, nnls

from .._method.barrier import Branch
from .._method.law import barrier_row, decrease_row
from .._method.recovery import least_rise
from .._method.safety.reading import Key
from .._qp.problem import Problem
from .subject import Subject

NEWTON_STEPS = 5  # onto the equations; a lead that needs more is seldom any good
_CLIMB_STEPS = 40  # of the optimiser; many short climbs find more than a few long ones
_MOST_PIVOTS = 500  # of the least-squares solver: ample, and only there to end any cycling
_INSIDE = 1e-9  # the h that stands for the boundary, so that rounding leaves it within C
_STEP = 1e-7


class SafePart(NamedTuple):
    """One branch of one line of a clause of `safety.h`, which has that many rows."""

    key: Key
    branch: int
    row_count: int


class Case(NamedTuple):
    """Which rows are tested, and where.

    `kind` is `inclusion`, `compatibility`, `inside`, `boundary`, `outside` or `safety`.
    `held` are the pieces of `branch` that give rows. Several of them meet on the boundary, in a
    corner. `limited` adds the input limits, and `safe` the rows of those parts of `safety.h`.
    """

    kind: str
    branch: Branch
    held: Branch
    limited: bool = True
    safe: tuple[SafePart, ...] = ()


class Reading(NamedTuple):
    """`zero` should vanish, and `room` should not be negative."""

    V: float
    gap: float
    zero: np.ndarray
    room: np.ndarray

    @property
    def error(self) -> float:
        """By how much the conditions are missed."""
        return float(max(np.abs(self.zero).max(), -self.room.min(initial=0.0)))


def limit_rows(limits: Problem) -> np.ndarray:
    """Return each finite limit as a row `[a, b]` for `a·u ≥ b`."""
    size = len(limits.target)
    rows = [*zip(np.eye(size), limits.lower, limits.upper), *limits.rows]
    signed = [[*a, low] for a, low, _ in rows] + [[*(-v for v in a), -high] for a, _, high in rows]
    return np.reshape([row for row in signed if row[-1] > -inf], (-1, size + 1))


class Certificate:
    """The equations of one case, and the ways to move along them."""

    def __init__(self, subject: Subject, case: Case) -> None:
        self.case = case
        self._subject = subject
        self._size = len(subject.names)
        self._span = subject.upper - subject.lower
        self._limits = limit_rows(subject.limits)[: None if case.limited else 0]
        self._count = len(case.held) + (case.kind in ("inclusion", "compatibility"))
        self._count += sum(part.row_count for part in case.safe)

    def state(self, z: np.ndarray) -> list[float]:
        """Return the state that the unknowns `z` hold."""
        return (self._subject.lower + self._span * z[: self._size]).tolist()

    def start(self, point: np.ndarray) -> np.ndarray:
        """Return unknowns for a point of the unit box, with the weights that cancel best."""
        rows = np.vstack([self._parts(point)[1], self._limits])
        total = np.arange(len(rows)) < self._count
        equations = np.vstack([rows[:, :-1].T, total])
        weights, _ = nnls(equations, np.eye(rows.shape[1])[-1], maxiter=_MOST_PIVOTS)
        return np.append(point, weights / max(weights[total].sum(), 1e-12))

    def read(self, z: np.ndarray) -> Reading:
        """Evaluate the equations."""
        return self._split(self._stack(z)[0])

    def project(self, z: np.ndarray, steps: int) -> tuple[np.ndarray, Reading]:
        """Take Gauss-Newton steps onto the equations and into the case's region."""
        for _ in range(steps):
            values, jacobian = self._linearise(z)
            reading = self._split(values)
            if reading.error < 1e-14:
                return z, reading
            rows = 2 + np.flatnonzero(np.append(np.ones(len(reading.zero)), reading.room < 1e-12))
            moved = z - np.linalg.lstsq(jacobian[rows], values[rows], rcond=1e-10)[0]
            free = moved == self._clip(moved)
            if not free.all():  # hold what ran into a bound, and let the rest make up for it
                moved = np.where(free, z, self._clip(moved))
                miss = values[rows] + jacobian[rows] @ (moved - z)
                moved -= np.linalg.lstsq(jacobian[rows] * free, miss, rcond=1e-10)[0]
            z = self._clip(moved)
        return z, self.read(z)

    def climb(
        self, z: np.ndarray, height: Callable[[float, float], float], least_gap: float = -inf
    ) -> tuple[np.ndarray, Reading]:
        """Maximise `height(V, gap)` along the equations with SLSQP, keeping a `least_gap`."""
        last: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

        def linear(point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            if point.tobytes() not in last:
                last.clear()
                last[point.tobytes()] = self._linearise(self._clip(point))
            return last[point.tobytes()]

        def cost(point: np.ndarray) -> tuple[float, np.ndarray]:
            values, jacobian = linear(point)
            ahead = values[:2, None] + _STEP * jacobian[:2]
            here = height(values[0], values[1])
            return -here, np.array([here - height(V, gap) for V, gap in ahead.T]) / _STEP

        # Equations go in as pairs of inequalities: SLSQP gives up on dependent equalities.
        first = self.read(z)
        zeros, total = len(first.zero), 2 + len(first.zero) + len(first.room)
        pick = np.vstack(
            [np.eye(total)[1 if least_gap > -inf else 2 :], -np.eye(total)[2 : 2 + zeros]]
        )
        shift = np.where(pick[:, 1] > 0.0, -least_gap, 1e-10)
        result = minimize(
            cost, z, jac=True, method="SLSQP", options={"maxiter": _CLIMB_STEPS, "ftol": 1e-9},
            bounds=[(0.0, 1.0)] * self._size + [(0.0, None)] * (len(z) - self._size),
            constraints={
                "type": "ineq",
                "fun": lambda point: pick @ linear(point)[0] + shift,
                "jac": lambda point: pick @ linear(point)[1],
            },
        )  # fmt: skip
        return self.project(
            self._clip(result.x) if np.isfinite(result.x).all() else z, NEWTON_STEPS
        )

    def _clip(self, z: np.ndarray) -> np.ndarray:
        z = np.maximum(z, 0.0)
        np.minimum(z[: self._size], 1.0, out=z[: self._size])
        return z

    def _parts(self, z: np.ndarray) -> tuple[float, np.ndarray, list[float], list[float]]:
        """Return what depends on the state: `V`, the rows, and the region's two kinds of term."""
        (kind, branch, held, _, safe), pair = self.case, self._subject.pair
        V, W, pieces = pair.evaluate(self.state(z))
        h = [piece[0] for piece in pieces]
        rows = [decrease_row(V, W)] if kind in ("inclusion", "compatibility") else []
        for i in held:
            fixed = {"outside": least_rise(pair), "boundary": 0.0}.get(kind)
            rows.append(
                barrier_row(pieces[i], pair.least_rate(abs(h[i]), True) if fixed is None else fixed)
            )

        loose = not held or (
            pair.barrier.piece_tolerance == inf and kind in ("compatibility", "inside")
        )
        on_boundary = not loose and (kind == "boundary" or len(held) > 1)
        zero = [h[i] - _INSIDE for i in held] if on_boundary else []
        if loose:
            room = [h[i] - _INSIDE for i in branch if kind != "safety"]
        else:
            own = h[held[0]]
            room = [h[i] - own for i in branch if i not in held]
            room += [
                own + 1e-6 - min(h[i] for i in b) for b in pair.barrier.branches if b != branch
            ]
            if not on_boundary:
                room.append(-own - 1e-6 if kind == "outside" else own - _INSIDE)
        if safe and (reading := self._subject.read_safety(self.state(z))):
            options = [reading.by_branch(part.key)[part.branch] for part in safe]
            rows += [row for option in options for row in option.rows]
            room += [option.level - _INSIDE for option in options]
        return V[0], np.array([[*a, low] for a, low, _ in rows]), zero, room

    def _stack(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return `[V, gap, zero..., room...]`, and all rows."""
        V, rows, zero, room = self._parts(z)
        weights = z[self._size :].tolist()
        rows = np.concatenate([rows, self._limits])
        *normal, gap = np.dot(weights, rows).tolist()
        self._zeros = len(normal) + 1 + len(zero)
        return np.array([V, gap, *normal, sum(weights[: self._count]) - 1.0, *zero, *room]), rows

    def _split(self, values: np.ndarray) -> Reading:
        return Reading(values[0], values[1], values[2 : 2 + self._zeros], values[2 + self._zeros :])

    def _linearise(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values, rows = self._stack(z)
        jacobian = np.zeros((len(values), len(z)))
        for i in range(self._size):
            moved, step = z.copy(), _STEP if z[i] < 0.5 else -_STEP
            moved[i] += step
            jacobian[:, i] = (self._stack(moved)[0] - values) / step
        inputs = rows.shape[1] - 1
        jacobian[1, self._size :] = rows[:, -1]
        jacobian[2 : 2 + inputs, self._size :] = rows[:, :-1].T
        jacobian[2 + inputs, self._size : self._size + self._count] = 1.0
        return values, jacobian
