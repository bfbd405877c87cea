"""What a proof ends in."""

from typing import NamedTuple

from ..._enums import TextEnum

Box = tuple[tuple[float, float], ...]
"""The least and the greatest value of each state."""

TIME_LIMIT = 60.0
"""Seconds that a proof may take where no limit is given."""


class Decision(TextEnum):
    """The answer of a proof."""

    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


class Proof(NamedTuple):
    """The answer in a word and in a sentence, and the boxes that it rests on.

    Above `level`, the rows are proved feasible at every state in `C`; it may be infinite.
    """

    decision: Decision
    statement: str
    level: float
    settled: list[Box]
    left: list[Box]
    coverage: float = 0.0
    """A share of the box that the proof covers for certain."""


def halves(whole: Box, box: Box, depth: int) -> list[Box]:
    """Split a part that `depth` halvings have led to. The sides that have a width take turns."""
    sides = [i for i, (least, most) in enumerate(whole) if least < most]
    side = sides[depth % len(sides)]
    least, most = box[side]
    middle = least + (most - least) / 2
    if not least < middle < most:
        return []
    return [(*box[:side], half, *box[side + 1 :]) for half in ((least, middle), (middle, most))]
