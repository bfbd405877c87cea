"""Choose a branch in each `max`, and take in only the constraints that bind."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from ..._qp.problem import Row, Vector
from ..law import Step, Verdict
from .reading import Demand, Key, Reading

EXHAUSTIVE = 256
"""Up to this many combinations of branches, none is overlooked."""
_MOST_TURNS = 3 * EXHAUSTIVE  # after which each further line gets its safest branch
_MOST_WEIGHED = 8  # lines after which the same holds once not all can be met
_LOST = Verdict.SAFETY_GAVE_WAY, Verdict.SOLVER_FAILED


class Choice(NamedTuple):
    """The law's answer under the `rows`, which stand for the lines that are `held`."""

    step: Step
    rows: list[Row]
    held: frozenset[Key] = frozenset()


def cheapest(
    reading: Reading,
    start: Choice,
    solve: Callable[[list[Row]], Step],
    price: Callable[[Step], Any],
) -> Choice:
    """Branch and bound from `start`, until the cheapest answer meets every line.

    A further constraint never lowers the price, so that answer is the best of all.
    """
    queue: list[tuple[Any, int, Choice]] = []
    order = count()
    choice = start
    for turn in count():
        demands = reading.unmet(choice.step.u, choice.held)
        if not demands:
            break
        lost = choice.step.verdict in _LOST
        hurried = turn > _MOST_TURNS or (lost and len(choice.held) > _MOST_WEIGHED)
        if lost or hurried:
            queue.clear()
        keys, alternatives = _next_lines(demands, hurried)
        held = choice.held.union(keys)
        branches = [[*choice.rows, *rows] for rows in alternatives]
        children = [Choice(solve(rows), rows, held) for rows in branches]
        if len(children) == 1 and not queue:
            choice = children[0]
            continue
        for child in children:
            heappush(queue, (price(child.step), next(order), child))
        choice = heappop(queue)[2]
    return choice


def _next_lines(demands: list[Demand], hurried: bool) -> tuple[list[Key], list[Sequence[Row]]]:
    """Take in together all lines that leave no choice. If there is none, branch on the first."""
    forced = [demand for demand in demands if hurried or len(demand.alternatives) == 1]
    if not forced:
        return [demands[0].key], demands[0].alternatives
    rows = [row for demand in forced for row in demand.alternatives[0]]
    return [demand.key for demand in forced], [rows]


def can_hold(
    reading: Reading, hard: Callable[[Sequence[Row]], Vector | None], others: Sequence[Row]
) -> bool:
    """Tell whether one input meets `safety.h` and the `others`; `hard` solves for given rows."""
    stack: list[tuple[list[Row], frozenset[Key]]] = [([*others, *reading.rows], frozenset())]
    for _ in range(_MOST_TURNS):
        if not stack:
            break
        rows, held = stack.pop()
        if (u := hard(rows)) is None:
            continue
        if not (demands := reading.unmet(u, held)):
            return True
        key, alternatives = demands[0]
        stack += [([*rows, *more], held | {key}) for more in reversed(alternatives)]
    return False
