"""The record of one run."""

from dataclasses import dataclass, field

import numpy as np

from .._enums import TextEnum
from .._errors import WclfError
from .._robot.state import State

MAX_STEPS = 1_000_000
Sample = tuple[float, ...]


class Outcome(TextEnum):
    """How a run ended. A robot's run ends in its last `State`, unless the time ran out."""

    CONVERGED = "converged"
    CONVERGING = "converging"
    NOT_CONVERGING = "not converging"
    FAILED = "failed"
    TIMEOUT = "timeout"
    UNSAFE = "unsafe"
    SAFE = "safe"
    """A run without a goal, in which `safety.h` held."""


class Ending(TextEnum):
    """What the state of a run that is `not converging` does at the end."""

    STUCK = "stuck"
    DIVERGING = "diverging"
    WANDERING = "wandering"


@dataclass
class Run:
    """A run, one row a step.

    `outcome` is `arrived`, `blocked`, `stalled`, `fault` or `timeout` for a robot, and
    any other `Outcome` for an own system.
    """

    names: tuple[str, ...]
    """The states, then the inputs."""
    state_count: int
    outcome: str = ""
    reason: str = ""
    modes: list[str] = field(default_factory=list, repr=False)
    _samples: list[Sample] = field(default_factory=list, repr=False)
    ending: str = ""
    """The outcome, but `stuck`, `diverging` or `wandering` in place of `not converging`."""
    safety: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False, compare=False)
    """Values of `safety.h`; empty where there is none."""

    @property
    def ok(self) -> bool:
        """Whether the goal was reached, or was being approached when the time ran out."""
        return self.outcome in (State.ARRIVED, Outcome.CONVERGED, Outcome.CONVERGING, Outcome.SAFE)

    @property
    def t(self) -> np.ndarray:
        """Times."""
        return self._table()[:, 0]

    @property
    def x(self) -> np.ndarray:
        """States, one row a step."""
        return self._table()[:, 1 : 1 + self.state_count]

    @property
    def u(self) -> np.ndarray:
        """Inputs, one row a step."""
        return self._table()[:, 1 + self.state_count : -2]

    @property
    def V(self) -> np.ndarray:
        """Values of the weak CLF."""
        return self._table()[:, -2]

    @property
    def h(self) -> np.ndarray:
        """Values of the barrier; infinite where none applies."""
        return self._table()[:, -1]

    def _table(self) -> np.ndarray:
        return np.array(self._samples, float).reshape(-1, len(self.names) + 3)


def add_sample(run: Run, sample: Sample, mode: str) -> None:
    """Append `(t, *x, *u, V, h)` and its mode."""
    run._samples.append(sample)
    run.modes.append(mode)


def samples(run: Run) -> list[Sample]:
    """Return the rows without their modes."""
    return run._samples


def entry_time(run: Run) -> float | None:
    """Return the first time at which `h ≥ 0`, if the run has a barrier and gets there."""
    inside = np.flatnonzero((run.h >= 0.0) & np.isfinite(run.h))
    return float(run.t[inside[0]]) if len(inside) else None


def step_count(duration: float, step: float) -> int:
    """Return the number of steps in a run, or refuse a run that is too long."""
    if not (step > 0.0 and duration > 0.0):
        raise WclfError("the duration and the step must be positive numbers")
    if duration / step > MAX_STEPS:
        raise WclfError(f"{duration:g} s in steps of {step:g} s is over {MAX_STEPS:,} steps")
    return round(duration / step)
