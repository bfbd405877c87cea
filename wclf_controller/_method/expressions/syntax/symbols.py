"""The symbols in expressions. A user's own names never reach sympy or generated code."""

from typing import Any

import sympy

MAX_SIGNALS = 200
DECAY = sympy.Symbol("decay")
"""The rate in 1/s at which a level of `safety.h` may fall toward zero."""
HOLD = sympy.Symbol("hold")
"""Seconds for which an input is held."""
LIST_ENTRIES = [sympy.Symbol(f"entry{i}") for i in range(MAX_SIGNALS)]
"""One entry of each list signal."""
RATE_OF = {entry: sympy.Symbol(f"rate{i}") for i, entry in enumerate(LIST_ENTRIES)}


def state_symbols(count: int) -> list[Any]:
    """Return the symbols that stand for the entries of a point."""
    return [sympy.Symbol(f"x{i}") for i in range(count)]
