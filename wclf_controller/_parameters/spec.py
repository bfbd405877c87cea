"""One parameter's declaration, and the check of a value against it."""

import re
from dataclasses import dataclass
from math import inf, isnan
from numbers import Real
from typing import Any

from .._errors import WclfError

MAX_LIST = 4000
UNSET = "unset"
"""Stands for no value, or an empty list, in ROS: its parameter files can hold neither."""
_KINDS = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "floats": "a list of numbers",
    "strings": "a list of texts",
}


def as_float(number: Any) -> float:
    """Return a float, which is infinite for a whole number that is too large for one."""
    try:
        return float(number)
    except OverflowError:
        return inf if number > 0 else -inf


@dataclass(frozen=True)
class Spec:
    """`users` names who reads it; a default of `None` means that it may stay unset."""

    name: str
    kind: str
    default: Any
    description: str
    unit: str = ""
    low: float = -inf
    high: float = inf
    choices: tuple[str, ...] = ()
    users: tuple[str, ...] = ()
    live: bool = False

    @property
    def allowed(self) -> str:
        """The range or the choices, in words."""
        if self.choices:
            return ", ".join(self.choices)
        return f"{self.low:g} to {self.high:g}" if self.high < inf else ""

    @property
    def optional(self) -> bool:
        """Whether it is unset or empty by default."""
        return self.default in (None, (), "")

    def convert(self, value: Any) -> Any:
        """Return `value` in this parameter's type, or raise with the reason."""
        if self.optional and (value is None or (isinstance(value, str) and value == UNSET)):
            return self.default
        if value is None:
            raise WclfError(f"{self.name} cannot be unset or empty: give it a value")
        if self.kind not in ("floats", "strings"):
            return self._scalar(self.kind, value)
        if isinstance(value, (str, dict)) or not hasattr(value, "__len__"):
            raise self._mismatch(value)
        if len(value) > MAX_LIST:
            raise WclfError(f"{self.name} has more than {MAX_LIST} entries")
        return tuple(self._scalar(self.kind[:-1], entry) for entry in value)

    def _scalar(self, kind: str, value: Any) -> Any:
        if value is False and "off" in self.choices:
            return "off"  # YAML reads a bare off as false
        if kind == "bool" and isinstance(value, bool):
            return value
        if kind == "string" and isinstance(value, str):
            if self.choices and value not in self.choices:
                raise WclfError(f"{self.name} is '{value}', but must be one of: {self.allowed}")
            return value
        if kind in ("float", "int") and isinstance(value, Real) and not isinstance(value, bool):
            number = as_float(value)
            if isnan(number) or not self.low <= number <= self.high:
                allowed = f"{self.allowed or 'a number'} {self.unit}".strip()
                raise WclfError(f"{self.name} is {number:g}, but must be {allowed}")
            if kind == "float":
                return number
            if number.is_integer():
                return int(number)
        raise self._mismatch(value)

    def _mismatch(self, value: Any) -> WclfError:
        fix = ""
        if self.kind.startswith("string") and isinstance(value, (bool, int, float)):
            fix = ": put it in quotes" if not self.choices else f": one of {self.allowed}"
        elif isinstance(value, str) and re.fullmatch(r"[-+]?\d+,\d+", value):
            fix = f": write {value.replace(',', '.')}, with a decimal point"
        elif isinstance(value, str) and re.fullmatch(r"[-+.\deE]+", value):
            fix = ": write it without quotes"
        return WclfError(f"{self.name} must be {_KINDS[self.kind]}, not {value!r:.60}{fix}")
