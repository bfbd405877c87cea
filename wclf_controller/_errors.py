"""The package's exceptions."""

from collections.abc import Iterable
from difflib import get_close_matches


class WclfError(Exception):
    """Root of every error this package raises. The message names the cause."""


class EvaluationError(WclfError):
    """The dynamics, V, W or h have no finite value at some state."""


def nearest(name: str, choices: Iterable[str]) -> str:
    """Return a hint that names the choice closest to `name`, or nothing if none is close."""
    matches = get_close_matches(name, list(choices), n=1, cutoff=0.5)
    return f"; did you mean '{matches[0]}'?" if matches else ""
