"""Systems written as plain Python functions, differentiated numerically."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._errors import WclfError
from .._qp.problem import Vector
from .system import Field, Smooth

_STEP = 6e-6  # near the cube root of the machine's precision, best for central differences


def field_of(dynamics: Callable[..., Any], states: int, inputs: int) -> Field:
    """Split `dynamics(x, u)` into `f` and `g`, and check at each state that it is affine."""
    probe = -0.7 - 0.3 * np.arange(inputs)
    trials = np.vstack([np.zeros(inputs), np.eye(inputs), probe])

    def field(x: Vector) -> tuple[Vector, list[Vector]]:
        rates = np.array([np.ravel(dynamics(np.array(x), u.copy())) for u in trials], float)
        if rates.shape[1] != states:
            raise WclfError(f"dynamics returns {rates.shape[1]} values for {states} states")
        f, g = rates[0], rates[1:-1] - rates[0]
        if np.abs(f + probe @ g - rates[-1]).max() > 1e-7 * (1.0 + np.abs(rates).max()):
            raise WclfError(f"the dynamics must be affine in the inputs, but are not at {list(x)}")
        return f.tolist(), g.tolist()

    return field


def value_of(function: Callable[..., Any]) -> Callable[[Vector], float]:
    """Wrap a function so that it gets an array and gives a float."""
    return lambda x: float(np.asarray(function(np.array(x))).item())


def vector_of(label: str, function: Callable[..., Any], size: int) -> Callable[[Vector], Vector]:
    """Wrap a function so that it gets an array and gives a list of `size` floats."""

    def vector(x: Vector) -> Vector:
        values = np.asarray(function(np.array(x)), float).ravel()
        if len(values) != size:
            raise WclfError(f"{label} returns {len(values)} values for {size} inputs")
        return values.tolist()

    return vector


def smooth_of(function: Callable[..., Any]) -> Smooth:
    """Pair a function with its gradient by central differences."""
    value = value_of(function)

    def smooth(x: Vector) -> tuple[float, Vector]:
        gradient = []
        for i, entry in enumerate(x):
            step = _STEP * max(1.0, abs(entry))
            above, below = ([*x[:i], entry + shift, *x[i + 1 :]] for shift in (step, -step))
            gradient.append((value(above) - value(below)) / (2.0 * step))
        return value(x), gradient

    return smooth
