"""The constraint of a piece of `safety.h` where it or the dynamics is a callable."""

from operator import mul
from random import Random
from typing import Any

from ..._errors import EvaluationError, WclfError
from ..._parameters.method import SafetySettings
from ..._qp.problem import Row, Vector
from ..system import Smooth, System, undefined
from .clause import Piece


def first_order(system: System, size: int, function: Smooth, settings: SafetySettings) -> Piece:
    """Return `L_f h + L_g h·u − Σ |∂h/∂xᵢ|·dᵢ ≥ −rate·(h − margin)`, for points of that size."""

    def piece(arguments: Vector) -> Any:
        point, decay = arguments[:size], arguments[size]
        try:
            (f, g), (h, gradient) = system.field(point), function(point)
        except (ArithmeticError, ValueError) as error:
            raise undefined("the dynamics or safety.h", point, error) from None
        worst = sum(map(mul, map(abs, gradient), settings.disturbance or ()))
        level = h - settings.margin
        least = worst - sum(map(mul, gradient, f)) - decay * level
        return h, [level], [Row([sum(map(mul, gradient, column)) for column in g], least)], [level]

    random, driven = Random(0), []
    for reach in (0.1, 1.0, 10.0) * 4:
        try:
            (row,) = piece([random.uniform(0, reach) for _ in range(size + 1)])[2]
        except EvaluationError:
            continue
        driven.append(any(row.coefficients))
    if driven and not any(driven):
        raise WclfError(
            "no input appears in the derivative of safety.h. A higher relative degree is found "
            "symbolically: give the dynamics and safety.h as text, not as callables"
        )
    return piece
