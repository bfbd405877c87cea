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
