"""Generate the functions that evaluate the constraints of `safety.h` on every step.

The source holds only our own symbols, numbers and whitelisted functions, never a user's text.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

import numpy as np

from ...safety.screen import least_of
from ..printer import ARRAY_FUNCTIONS, FLOAT_FUNCTIONS
from ..program import Program
from ..syntax.symbols import DECAY, HOLD
from .constraint import Constraint, Derived

Kernel = Callable[..., Any]
_PARAMETERS = f"point, {DECAY}, {HOLD}, table"


def loop_kernel(point: list[Any], columns: list[Any], pieces: Sequence[Derived]) -> Kernel:
    """Return a function of a point, `DECAY`, `HOLD` and a list of the columns' values.

    It gives the least `h`, and every constraint that applies as `(a, b, inf)`. Where a
    value is not finite, it raises `ArithmeticError` or `ValueError`.
    """
    program = Program(columns, on_arrays=False)
    for piece in pieces:
        h = program.value(piece.h)
        program.say(f"if {h} < least: least = {h}")
        program.say(f"total += {h}")
        for constraint in piece.all_constraints:
            with program.where_negative(constraint.when):
                program.say(f"total += {program.value(constraint.b)}")
                program.say(f"rows.append({_row(program, constraint)})")
    return _compiled(
        _PARAMETERS,
        point,
        *program.shared,
        "least, total, rows = inf, 0.0, []",
        f"for {_names(columns)} in table:",
        *(f"    {line}" for line in program.lines),
        "if not -inf < total < inf: raise ArithmeticError",
        "return least, rows",
    )


def piece_kernel(symbols: list[Any], piece: Derived) -> Kernel:
    """Return a `Piece`: a function of all the symbols' values, with every level and constraint."""
    program = Program([], on_arrays=False)
    h = program.value(piece.h)
    levels = _names([*map(program.value, piece.levels)])
    row_levels = _names([program.value(constraint.level) for constraint in piece.all_constraints])
    program.say("rows = []")
    for constraint in piece.all_constraints:
        program.say(f"row = ({_names([0.0] * len(constraint.a))}, -1.0, inf)")
        with program.where_negative(constraint.when):
            program.say(f"row = {_row(program, constraint)}")
        program.say("rows.append(row)")
    result = f"return {h}, {levels}, rows, {row_levels}"
    return _compiled("point", symbols, *program.shared, *program.lines, result)


def array_kernel(point: list[Any], columns: list[Any], pieces: Sequence[Derived]) -> Kernel:
    """Return the same function for the columns as arrays, in which undefined values are NaN.

    It gives each piece's `h`, levels and constraints `(a, b)`. `a` holds each input that acts,
    as its index and two factors of its gain. `b` is `−inf` where a constraint does not apply,
    and one that applies nowhere is left out.
    """
    program = Program(columns, on_arrays=True)
    for piece in pieces:
        h, *levels = map(program.value, [piece.h, *piece.levels])
        program.say("rows = []")
        for constraint in piece.all_constraints:
            with program.where_negative(constraint.when) as test:
                gains = map(program.multiple, constraint.a)
                a = _names([f"({i}, {c!r}, {name})" for i, (c, name) in enumerate(gains) if c])
                b = program.value(constraint.b)
                b = f"where({test} >= 0.0, -inf, {b})" if test else b
                program.say(f"rows.append(({a}, {b}))")
        program.say(f"pieces.append(({h}, {_names(levels)}, rows))")
    lines = [f"{_names(columns)} = table", "pieces = []", *program.lines, "return pieces"]
    return _compiled(_PARAMETERS, point, *program.shared, *lines)


def _row(program: Program, constraint: Constraint) -> str:
    return f"({_names([*map(program.value, constraint.a)])}, {program.value(constraint.b)}, inf)"


def _names(entries: Sequence[Any]) -> str:
    return "(" + "".join(f"{entry}, " for entry in entries) + ")"


def _compiled(parameters: str, point: list[Any], *body: str) -> Kernel:
    lines = [f"def kernel({parameters}):", f"{_names(point)} = point", *body]
    namespace: dict[str, Any] = {"inf": inf, "where": np.where, "least_of": least_of}
    namespace |= FLOAT_FUNCTIONS
    namespace |= {f"array_{name}": function for name, function in ARRAY_FUNCTIONS.items()}
    exec("\n    ".join(lines), namespace)
    return namespace["kernel"]
