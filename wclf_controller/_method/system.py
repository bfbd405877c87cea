"""Control-affine systems `ẋ = f(x) + g(x)u`, and pairs built from functions of their state."""

from collections.abc import Callable, Sequence
from math import isfinite
from operator import mul
from typing import Any, NamedTuple

from .._errors import EvaluationError
from .._qp.problem import Vector
from .barrier import Barrier
from .pair import Lie, Pair, Rates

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


class SystemPair(Pair):
    """A pair whose Lie derivatives come from gradients and the system's `f` and `g`."""

    def __init__(
        self,
        system: System,
        V: Smooth | None,
        W: Callable[[Vector], float] | float,
        barrier: Barrier,
        rates: Rates,
        level: float,
    ) -> None:
        """A number for `W` is the rate in `W = rate·V`, in 1/s. No `V` counts as `V = 0`."""
        self.barrier, self.rates, self.level = barrier, rates, level
        self.field, self.V, self.W = system.field, V, W
        self._functions: list[Any] = [V or _zero, *barrier.pieces]
        self._fused: Callable[[Vector], list[Lie]] | None = None
        if is_text(system.field, *self._functions):
            from .expressions.calculus import fused  # imports sympy

            self._fused = fused(system.field, tuple(f.expression for f in self._functions))

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        try:
            lies = self._lie_derivatives(x)
            total = W = self.W * lies[0][0] if isinstance(self.W, float) else self.W(x)
            for value, Lf, Lg in lies:
                total += sum(Lg, value + Lf)
            if not isfinite(total):
                raise ValueError("the result is not finite")
        except (ArithmeticError, ValueError) as error:
            raise undefined("the dynamics, V, W or h", x, error) from None
        return lies[0], W, lies[1:]

    def _lie_derivatives(self, x: Vector) -> list[Lie]:
        if self._fused is not None:
            try:
                return self._fused(x)
            except (ArithmeticError, ValueError):
                pass  # one by one, the functions get past a kink or name the term at fault
        f, g = self.field(x)
        return [
            (value, sum(map(mul, gradient, f)), [sum(map(mul, gradient, column)) for column in g])
            for value, gradient in [function(x) for function in self._functions]
        ]


class _Zero:
    """Stands in for the `V` of a safety filter."""

    expression = 0

    def __call__(self, x: Vector) -> tuple[float, Vector]:
        return 0.0, ()


_zero = _Zero()
