"""Find expressions that differ in their numbers alone, so that one derivation serves them all."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy

from ..formula import exact


class Shape(NamedTuple):
    """An expression with its numbers taken out. Equal `text` means that all the rest is equal."""

    text: str
    numbers: list[float]
    term: Any
    parts: list["Shape"]


def shape_of(term: Any) -> Shape:
    """Return the shape of a parsed expression, or of a `Tuple` of them."""
    if term.is_Float:
        return Shape("#", [float(term)], term, [])
    if not term.args:
        return Shape(term.name if term.is_Symbol else str(term), [], term, [])
    parts = [shape_of(argument) for argument in term.args]
    if term.is_Add or term.is_Mul:  # sympy's order depends on the numbers
        parts.sort(key=lambda part: part.text)
    text = f"{term.func.__name__}({','.join(part.text for part in parts)})"
    return Shape(text, [number for part in parts for number in part.numbers], term, parts)


def template_of(shapes: Sequence[Shape]) -> tuple[Any, dict[Any, np.ndarray]]:
    """Return one expression for equal shapes, and each of its new symbols' values in them."""
    columns: dict[Any, np.ndarray] = {}
    slots = []
    for values in np.array([shape.numbers for shape in shapes]).T:
        if (values == values[0]).all():
            slots.append(sympy.Float(values[0]))
        else:
            slots.append(sympy.Symbol(f"number{len(columns)}"))
            columns[slots[-1]] = values.copy()
    return exact(_filled(shapes[0], iter(slots))), columns


def _filled(shape: Shape, slots: Iterator[Any]) -> Any:
    if shape.parts:
        return shape.term.func(*[_filled(part, slots) for part in shape.parts])
    return next(slots) if shape.term.is_Float else shape.term
