"""The constraints that come from one smooth piece of `safety.h`, as expressions."""

from typing import Any, NamedTuple

from ..syntax.functions import Below


class Constraint(NamedTuple):
    """`a·u ≥ b`, which keeps `level` from falling below zero. It applies where `when < 0`."""

    a: list[Any]
    b: Any
    level: Any = 1
    when: Any = None

    def everywhere(self) -> tuple[list[Any], Any]:
        """Return `a` and `b` such that every input meets them where this does not apply."""
        if self.when is None:
            return self.a, self.b
        return [Below(self.when, entry, 0) for entry in self.a], Below(self.when, self.b, -1)


class Derived(NamedTuple):
    """From a state at which no level is negative, the constraints keep it so."""

    h: Any
    chain: list[Any]
    """`ψ₀` and so on, up to the first on which an input acts."""
    constraints: list[Constraint]
    unknown_gains: list[Any]
    """Gains of the inputs that the chain takes for zero, although no identity shows it."""
    rescues: tuple[Constraint, ...] = ()
    """Further constraints, which apply only where a level is negative."""
    reserve: Any = None
    """What is left of `h` after braking, while it falls. The last constraint holds that."""

    @property
    def levels(self) -> list[Any]:
        """All that has to be positive, in the units of `h`."""
        return self.chain if self.reserve is None else [*self.chain, self.constraints[-1].level]

    @property
    def all_constraints(self) -> list[Constraint]:
        """Those that the law applies."""
        return [*self.constraints, *self.rescues]
