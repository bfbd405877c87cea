"""A weak CLF and a barrier, as the laws see them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from .._parameters.method import RateSettings
from .._qp.problem import Vector
from .barrier import Barrier

Lie = tuple[float, float, Vector]
"""A function's value and its Lie derivatives: `(φ, L_f φ, L_g φ)`, so `φ̇ = L_f φ + L_g φ·u`."""


class Rates(NamedTuple):
    """Linear class-K functions: `α(s) = inside·s` in `C`; `outside·s`, with `ε`, elsewhere."""

    inside: float = 1.0
    outside: float = 1.0
    epsilon: float = 0.0


def linear_rates(settings: RateSettings) -> Rates:
    """Return the barrier's rates."""
    return Rates(settings.barrier, settings.recovery or settings.barrier, settings.epsilon)


class Pair(ABC):
    """`V` with its decrease target `W`, the barrier's pieces, and the level `c̄`."""

    barrier = Barrier(None)
    rates = Rates()
    level = 0.0

    @abstractmethod
    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        """Return `V`, `W` and each piece `hᵢ` at the state `x`."""

    def least_rate(self, h: float, inside: bool) -> float:
        """Return the least `ḣᵢ` allowed to a piece of value `h`: `−α(h)`, plus `ε` outside `C`.

        Inside `C`, a positive `ε` would make the row infeasible wherever `∇h = 0`.
        """
        return -self.rates.inside * h if inside else self.rates.epsilon - self.rates.outside * h
