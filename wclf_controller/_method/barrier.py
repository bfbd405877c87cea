"""Boolean barriers: smooth pieces `hᵢ` under nested `min` and `max`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import inf, prod
from typing import Any

from .._errors import WclfError

MAX_BRANCHES = 256
Branch = tuple[int, ...]


@dataclass(frozen=True)
class Combination:
    """The `min` or the `max` of pieces and of other combinations."""

    is_min: bool
    parts: tuple[Any, ...]


def all_of(*parts: Any) -> Combination:
    """Return the barrier `min(parts)`: safe where every part is."""
    return Combination(True, parts)


def any_of(*parts: Any) -> Combination:
    """Return the barrier `max(parts)`: safe where some part is."""
    return Combination(False, parts)


class Barrier:
    """A barrier rewritten as a `max` over branches, each the `min` of some pieces.

    `pieces` lists the leaves of the tree, and each branch holds indices into it. `None`
    stands for no barrier: one empty branch, so `h = ∞` and everything is safe.
    """

    def __init__(self, tree: Any, tolerance: float = 0.0, hold_all: bool = False) -> None:
        """What is within `tolerance` of `h` is active; with `hold_all`, a whole safe branch."""
        self.pieces: list[Any] = []
        self.branches: list[Branch] = [()] if tree is None else self._expand(tree)
        self.tolerance = tolerance
        self.piece_tolerance = inf if hold_all else tolerance

    def _expand(self, tree: Any) -> list[Branch]:
        if not isinstance(tree, Combination):
            self.pieces.append(tree)
            return [(len(self.pieces) - 1,)]
        if not tree.parts:
            raise WclfError("h: a min or max needs at least one part")
        parts = [self._expand(part) for part in tree.parts]
        if (prod if tree.is_min else sum)(map(len, parts)) > MAX_BRANCHES:
            raise WclfError(f"h: written as a max of mins it has over {MAX_BRANCHES} branches")
        if tree.is_min:
            return [sum(choice, ()) for choice in product(*parts)]
        return [branch for part in parts for branch in part]

    def ranked(self, values: Sequence[float]) -> list[Branch]:
        """Return the branches, safest first; the next-lowest pieces break a tie."""
        if len(self.branches) == 1:
            return self.branches
        return sorted(self.branches, key=lambda b: sorted(values[i] for i in b), reverse=True)

    def active(self, values: Sequence[float]) -> tuple[float, list[list[int]]]:
        """Return `h` and the active sets, best first. Holding any one of them is enough.

        A `min` needs all of its active pieces held, a `max` one of its active branches.
        Inside the safe set only branches that are themselves safe count. The tolerance
        protects the boundary against sampling; clear of the boundary, the paper's exact
        active set is offered too, so that the tolerance itself never causes a conflict.
        Inside, where no piece is about to be crossed, one of two that tie exactly is enough.
        """
        if not values:
            return inf, [[]]
        if len(values) == 1:
            return values[0], [[0]]
        h = floor = 0.0
        sets: list[list[int]] = []
        for branch in self.ranked(values):
            least = min([values[i] for i in branch])
            if not sets:
                h = least
                floor = h - self.tolerance if h < 0.0 else max(0.0, h - self.tolerance)
            elif least < floor:
                break
            reach = least + (self.piece_tolerance if least >= 0.0 else self.tolerance)
            pieces = [i for i in branch if values[i] <= reach]
            if pieces not in sets:
                sets.append(pieces)
        if abs(h) > self.piece_tolerance and len(sets[0]) > 1:
            lowest = [i for i in sets[0] if values[i] == h]
            sets += [[i] for i in lowest] if h > 0.0 else [lowest]
        return h, sets
