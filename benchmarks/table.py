"""One line of the result table."""

import operator
from typing import NamedTuple

_RELATIONS = {"<=": operator.le, ">=": operator.ge}


class Line(NamedTuple):
    """A measured value and, if it has one, its target, such as `<= 1.3`."""

    what: str
    value: float
    target: str = ""

    @property
    def met(self) -> bool:
        """Whether the target, if any, is met."""
        relation, _, bound = self.target.partition(" ")
        return not self.target or bool(_RELATIONS[relation](self.value, float(bound)))

    def __str__(self) -> str:
        verdict = "" if not self.target else "met" if self.met else "MISSED"
        return f"{self.what:<72} {self.value:>10.4g}  {self.target:<10} {verdict}".rstrip()
