"""How well the learned model foresees the pose, against a base that obeys at once."""

from collections import deque
from math import hypot
from typing import NamedTuple

import numpy as np

from ..._robot.base.command_log import SLOT, CommandLog
from ..._robot.base.prediction import Predictor
from ..._robot.base.response import Response
from ..._robot.geometry import ORIGIN, Command, Pose, relative, wheel_travel
from .strides import Stride, Strider
from .thinned import Thinned

HORIZON = 0.5
"""Seconds ahead."""
_JITTER = 0.02  # s by which the stamps may cut a horizon short
_MOVING = 0.01  # m that a wheel has to be told to travel in a horizon that counts
_ALIKE = 0.04  # s of delay and lag, or share of a gain, between two models of one base
_LEAST_MODELS = 10  # among fewer, the first ones, which are not settled yet, are the majority
_MOST_MODELS = 500
_BEFORE_A_HALT = 3.0  # s for which the base may have been in trouble when the controller halts


class Errors(NamedTuple):
    """Root mean squares, in metres and radians."""

    position: float
    heading: float
    pose: float
    """Both in one, with the heading as the metres that it takes a wheel."""


class Forecast:
    """Each horizon is foreseen by the model as it was at its start, from the recorded commands."""

    def __init__(self, half_track: float) -> None:
        self.count = 0
        """The horizons that have been scored."""
        self._instant = Response(half_track)
        self._log = CommandLog()
        self._strider = Strider(HORIZON - _JITTER)
        self._time = 0.0
        self._model: Response | None = None
        self._on_probation: deque[tuple[float, Response, np.ndarray]] = deque()
        self._models: Thinned[Response] = Thinned(_MOST_MODELS)  # since the last halt
        self._longest_run = self._models
        self._squares = np.zeros((2, 2))

    def add(self, pose: Pose | None, dt: float, command: Command, model: Response | None) -> None:
        """Take in one step. The `model` is `None` while the base cannot be foreseen."""
        self._time += dt
        self._log.hold(command, dt)
        stride = self._strider.add(pose, dt)
        if stride and self._model and model:
            self._score(stride, self._model)
        if stride or not model:
            self._model = model
        self._accept(self._time - _BEFORE_A_HALT)

    def on_halt(self) -> None:
        """Drop what has led up to a halt: no model is meant to foresee that."""
        self._on_probation.clear()
        self._models = Thinned(_MOST_MODELS)
        self._model = None

    def errors(self) -> tuple[Errors, Errors] | None:
        """End the count, and return the errors of the learned and of the instant base."""
        self._accept(self._time)
        if not self.count:
            return None
        learned, instant = (
            Errors(position, heading, hypot(position, self._instant.half_track * heading))
            for position, heading in np.sqrt(self._squares / self.count).tolist()
        )
        return learned, instant

    def settled_model(self) -> Response | None:
        """Return the last model that is like most, in the longest stretch without a halt.

        A robot that is lifted at the end spoils the very last.
        """
        self._accept(self._time)
        models = self._longest_run.items
        if len(models) < _LEAST_MODELS:
            return None
        traits = np.array([(it.delay + it.lag, it.speed_gain, it.turn_gain) for it in models])
        oddity = np.abs(traits - np.median(traits, axis=0)).max(axis=1)
        return models[np.flatnonzero(oddity <= max(_ALIKE, oddity.min()))[-1]]

    def _score(self, stride: Stride, model: Response) -> None:
        learned, instant = (
            Predictor(response, self._log, stride.span + SLOT).reckon(ORIGIN, stride.span)
            for response in (model, self._instant)
        )
        travel = (wheel_travel(ORIGIN, pose, model.half_track) for pose in (learned, instant))
        if max(travel) > _MOVING:
            real = relative(stride.start, stride.end)
            misses = (relative(real, foreseen) for foreseen in (learned, instant))
            squares = np.array([(x * x + y * y, turn * turn) for x, y, turn in misses])
            self._on_probation.append((self._time, model, squares))

    def _accept(self, until: float) -> None:
        while self._on_probation and self._on_probation[0][0] <= until:
            _, model, squares = self._on_probation.popleft()
            self._models.add(model)
            self._longest_run = max(self._longest_run, self._models, key=lambda run: run.offered)
            self._squares += squares
            self.count += 1
