"""Control-affine systems `ẋ = f(x) + g(x)u`, and pairs built from functions of their state."""

from collections.abc import Callable, Sequence
from math import isfinite
from operator import mul
from typing import NamedTuple

from .._errors import EvaluationError
from .._qp.problem import Vector
from .barrier import Barrier
from .pair import Lie, Pair, Rates

Field = Callable[[Vector], tuple[Vector, Sequence[Vector]]]
"""Maps a state to `f` and to the columns of `g`."""
Smooth = Callable[[Vector], tuple[float, Vector]]
"""Maps a state to a value and its gradient."""


def _undefined(what: str, x: Vector, cause: object) -> EvaluationError:
    state = ", ".join(f"{entry:.6g}" for entry in x)
    return EvaluationError(f"{what} cannot be evaluated at ({state}): {cause}")


class System(NamedTuple):
    """Names and dynamics."""

    states: tuple[str, ...]
    inputs: tuple[str, ...]
    field: Field

    def derivative(self, x: Vector, u: Vector) -> list[float]:
        """Return `f(x) + g(x)u`."""
        try:
            f, g = self.field(x)
        except (ArithmeticError, ValueError) as error:
            raise _undefined("the dynamics", x, error) from None
        return [drift + sum(map(mul, row, u)) for drift, row in zip(f, zip(*g))]

    def advance(self, x: Vector, u: Vector, dt: float) -> list[float]:
        """Return the state after one RK4 step with the input held."""
        k1 = self.derivative(x, u)
        k2 = self.derivative([s + 0.5 * dt * k for s, k in zip(x, k1)], u)
        k3 = self.derivative([s + 0.5 * dt * k for s, k in zip(x, k2)], u)
        k4 = self.derivative([s + dt * k for s, k in zip(x, k3)], u)
        after = [s + dt * (a + 2 * (b + c) + d) / 6 for s, a, b, c, d in zip(x, k1, k2, k3, k4)]
        if not isfinite(sum(after)):
            raise _undefined("the dynamics", x, "the result is not finite")
        return after


class SystemPair(Pair):
    """A pair whose Lie derivatives come from gradients and the system's `f` and `g`."""

    def __init__(
        self,
        system: System,
        V: Smooth,
        W: Callable[[Vector, float], float],
        barrier: Barrier,
        rates: Rates,
        level: float,
    ) -> None:
        """`W` takes the state and `V` there. The barrier's pieces are `Smooth` functions."""
        self.barrier, self.rates, self.level = barrier, rates, level
        self._field, self._W = system.field, W
        self._functions = [V, *barrier.pieces]

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        try:
            f, g = self._field(x)
            lies = [
                (value, sum(map(mul, gradient, f)), [sum(map(mul, gradient, c)) for c in g])
                for value, gradient in [function(x) for function in self._functions]
            ]
            W = self._W(x, lies[0][0])
            if not isfinite(W + sum([value + Lf + sum(Lg) for value, Lf, Lg in lies])):
                raise ValueError("the result is not finite")
        except (ArithmeticError, ValueError) as error:
            raise _undefined("the dynamics, V, W or h", x, error) from None
        return lies[0], W, lies[1:]
