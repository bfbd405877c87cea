"""The Python interface: a controller for an own system, its simulation and its check."""

from collections.abc import Callable, Mapping, Sequence
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import WclfError, nearest
from ._method.barrier import Combination
from ._method.controlled_system import ControlledSystem, finite
from ._method.law import Step
from ._method.signals import read_value
from ._parameters.fields import typed
from ._parameters.files import load
from ._parameters.method import CONSTANT_PREFIX, SIGNAL_PREFIX, Function, SystemSettings
from ._parameters.settings import Settings, is_robot, resolve
from ._parameters.simulation import RunSettings
from ._parameters.spec import as_float
from ._parameters.table import SPECS
from ._simulation.run import Run
from ._simulation.system_loop import simulate_system

if TYPE_CHECKING:
    from ._analysis.report import Report

_OPTIONS = {
    "law": "law",
    "solver": "solver",
    "rate": "wclf.rate",
    "c_bar": "wclf.c_bar",
    "slack_weight": "wclf.slack_weight",
    "barrier_rate": "barrier.rate",
    "recovery_rate": "barrier.recovery_rate",
    "epsilon": "barrier.epsilon",
    "active_tolerance": "barrier.active_tolerance",
    "gamma": "barrier.gamma",
    "input_lower": "limits.lower",
    "input_upper": "limits.upper",
    "goal": "system.goal",
    "tolerance": "system.tolerance",
    "free": "system.free",
    "nominal": "cost.nominal",
    "weights": "cost.weights",
    "safety": "safety.h",
    "safety_rate": "safety.rate",
    "safety_margin": "safety.margin",
    "safety_period": "safety.period",
    "disturbance": "safety.disturbance",
}


def _parameters(options: Mapping[str, Any]) -> dict[str, Any]:
    known = (*_OPTIONS, "signals")
    for name in options:
        if name not in known:
            raise WclfError(f"unknown option '{name}'{nearest(name, known)}")
    values = {_OPTIONS[name]: value for name, value in options.items() if name in _OPTIONS}
    values |= _signals(options.get("signals"))
    if isinstance(bound := options.get("disturbance"), Real):
        values["safety.disturbance"] = [bound]
    if isinstance(nominal := options.get("nominal"), (list, tuple, np.ndarray)):
        entries = nominal.ravel() if isinstance(nominal, np.ndarray) else nominal
        values["cost.nominal"] = [repr(float(u)) if isinstance(u, Real) else u for u in entries]
    return values


def _signals(given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping | None):
        raise WclfError(f"signals must map names to values, not be {given!r:.60}")
    values = {}
    for name, value in (given or {}).items():
        label = f"{SIGNAL_PREFIX}{name}"
        values[label] = (
            value if isinstance(value, str) else np.array(read_value(label, value)).tolist()
        )
    return values


def _objects(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values that are Python objects, which no file can hold."""
    return {
        name: value
        for name, value in values.items()
        if name in SPECS and (callable(value) or isinstance(value, Combination))
    }


def _updated(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """Validate all but the Python objects, for which text stands in meanwhile."""
    merged = {**settings, **{name: value for name, value in values.items() if value is not None}}
    objects = _objects(merged)
    stand_ins = {name: ["0"] if SPECS[name].kind == "strings" else "0" for name in objects}
    return {**resolve({**merged, **stand_ins}), **objects}


def _seconds(time_limit: Any) -> float:
    if not (isinstance(time_limit, Real) and float(time_limit) > 0.0):
        raise WclfError(f"time_limit must be a positive number of seconds, not {time_limit!r:.40}")
    return min(float(time_limit), 1e9)


def _time(t: Any) -> float:
    if not (isinstance(t, (float, Real)) and isfinite(as_float(t))):
        raise WclfError(f"t must be a finite number of seconds, not {t!r:.40}")
    return float(t)


class Controller:
    """One of the paper's laws for a control-affine system. docs/python.md lists the options."""

    def __init__(
        self,
        states: Sequence[str],
        inputs: Sequence[str],
        dynamics: Sequence[str] | Callable[..., Any],
        V: Function | None = None,
        h: Function | Combination | None = None,
        *,
        W: Function | None = None,
        constants: Mapping[str, float | str] | None = None,
        **options: Any,
    ) -> None:
        """Give each function as text or a callable: `dynamics(x, u)`, `V(x)`, `h(x)`, `W(x)`."""
        values = {
            "system.states": states,
            "system.inputs": inputs,
            "system.dynamics": dynamics,
            "wclf.V": V,
            "wclf.W": W,
            "barrier.h": h,
            **{f"{CONSTANT_PREFIX}{name}": value for name, value in (constants or {}).items()},
            **_parameters(options),
        }
        self._set_up(_updated({}, values))

    def _set_up(self, settings: Settings) -> None:
        self._values = settings
        self._controlled = ControlledSystem(typed(SystemSettings, settings))
        self._signals = self._controlled.model.signals
        self._time = 0.0
        self._is_static = not self._controlled.model.variables.changes

    @classmethod
    def from_file(cls, path: str | Path, **options: Any) -> "Controller":
        """Read an own system from a parameter file, or from a shipped one given by name."""
        values = _parameters(options)
        objects = _objects(values)
        plain = {name: value for name, value in values.items() if name not in objects}
        settings = _updated(load(path, overrides=plain), objects)
        if is_robot(settings):
            raise WclfError(f"{path} describes a robot, not a system: it has no system.dynamics")
        return cls._from_values(settings)

    @classmethod
    def _from_values(cls, settings: Settings) -> "Controller":
        controller = cls.__new__(cls)
        controller._set_up(settings)
        return controller

    def step(
        self,
        state: Sequence[float],
        nominal: Sequence[float] | None = None,
        signals: Mapping[str, Any] | None = None,
        signal_rates: Mapping[str, Any] | None = None,
        t: float | None = None,
    ) -> Step:
        """Return the input at `state`, with `V`, `h`, the mode, the verdict and `safety`.

        The input is the nearest to `nominal` that meets the rows; that replaces `cost.nominal`.
        A signal or a time that is left out keeps its last value. A rate that is left out is 0.
        """
        controlled = self._controlled
        x = finite("the state", state, controlled.system.states)
        if nominal is not None:
            nominal = finite("nominal", nominal, controlled.system.inputs)
        if self._is_static and signals is None and signal_rates is None and t is None:
            return controlled.step(x, nominal)
        time = self._time if t is None else _time(t)
        now = self._signals.updated(signals, signal_rates)
        step = controlled.step(controlled.model.variables.point(x, time, now), nominal, 0.0, now)
        self._signals = now  # only now, so that a refusal changes nothing
        self._time = time
        return step

    def simulate(
        self,
        start: Sequence[float] | None = None,
        duration: float | None = None,
        step: float | None = None,
    ) -> Run:
        """Run the closed loop. What is left out comes from the file, or is 20 s in 0.01 s steps."""
        values = {"simulator.start": start, "simulator.duration": duration, "simulator.step": step}
        return simulate_system(self._controlled, typed(RunSettings, _updated(self._values, values)))

    def check(
        self,
        lower: Sequence[float] | None = None,
        upper: Sequence[float] | None = None,
        seed: int = 0,
        *,
        prove: bool = False,
        time_limit: float = 60.0,
    ) -> "Report":
        """Search the box from `lower` to `upper` for states at which the pair fails.

        With `prove`, go on for up to `time_limit` seconds to prove that there are none.
        """
        from ._analysis.report import examine  # scipy's optimisers are slow to import
        from ._analysis.subject import subject_of

        settings = _updated(self._values, {"check.lower": lower, "check.upper": upper})
        subject, proof_time = subject_of(settings, self._controlled), prove * _seconds(time_limit)
        return examine(subject, settings, seed, lambda *_: None, proof_time)

    def design(
        self,
        lower: Sequence[float] | None = None,
        upper: Sequence[float] | None = None,
        seed: int = 0,
        *,
        time_limit: float = 110.0,
    ) -> "Controller | None":
        """Return this controller with a barrier that passes the check, if one is found."""
        from ._analysis.synthesis.designer import design_barrier

        settings = _updated(self._values, {"check.lower": lower, "check.upper": upper})
        found = design_barrier(settings, seed, _seconds(time_limit), lambda *_: None)
        if not found.ok:
            return None
        return self._from_values({**settings, "barrier.h": None, **found.parameters})

    @property
    def parameters(self) -> dict[str, Any]:
        """The values that differ from the defaults, by their names in a parameter file."""
        return {
            name: value
            for name, value in self._values.items()
            if name not in SPECS or value != SPECS[name].default
        }
