"""Control-affine systems `ẋ = f(x) + g(x)u`."""

from collections.abc import Callable, Sequence
from math import isfinite
from operator import mul
from typing import NamedTuple

from .._errors import EvaluationError
from .._qp.problem import Vector

Field = Callable[[Vector], tuple[Vector, Sequence[Vector]]]
"""Maps a state to `f` and to the columns of `g`."""
Smooth = Callable[[Vector], tuple[float, Vector]]
"""Maps a state to a value and its gradient."""


def is_text(*functions: object) -> bool:
    """Tell whether all were given as text, and so carry their `expression`."""
    return all(hasattr(function, "expression") for function in functions)


def undefined(what: str, x: Vector, cause: object) -> EvaluationError:
    """Return the error for a function that has no value at `x`."""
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
            raise undefined("the dynamics", x, error) from None
        return [drift + sum(map(mul, row, u)) for drift, row in zip(f, zip(*g))]

    def advance(self, x: Vector, u: Vector, dt: float) -> list[float]:
        """Return the state after one RK4 step with the input held."""
        k1 = self.derivative(x, u)
        k2 = self.derivative([s + 0.5 * dt * k for s, k in zip(x, k1)], u)
        k3 = self.derivative([s + 0.5 * dt * k for s, k in zip(x, k2)], u)
        k4 = self.derivative([s + dt * k for s, k in zip(x, k3)], u)
        after = [s + dt * (a + 2 * (b + c) + d) / 6 for s, a, b, c, d in zip(x, k1, k2, k3, k4)]
        if not isfinite(sum(after)):
            raise undefined("the dynamics", x, "the result is not finite")
        return after
