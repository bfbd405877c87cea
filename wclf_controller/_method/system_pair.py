"""The pair of an own system, built from functions of its state."""

from collections.abc import Callable, Sequence
from math import isfinite
from operator import mul
from typing import Any

from .._qp.problem import Vector
from .barrier import Barrier
from .pair import Lie, Pair, Rates
from .system import Smooth, System, is_text, undefined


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
        self.barrier = barrier
        self.rates = rates
        self.level = level
        self.field = system.field
        self.V = V
        self.W = W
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
