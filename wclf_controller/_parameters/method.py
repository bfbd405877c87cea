"""The parameters of the laws, of an own system and of its check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .fields import FAR, Group, choice, number, numbers, prefixed, text, texts

CONSTANT_PREFIX = "constants."
SIGNAL_PREFIX = "signals."
NAMED_BY_USER = CONSTANT_PREFIX, SIGNAL_PREFIX
_CONTROLLERS = ("controller", "system_controller")

Function = str | Callable[..., Any]
"""An expression, or from Python a callable."""


# fmt: off
@dataclass(frozen=True)
class LawSettings:
    """The QP and its solver."""

    group = Group("Law", _CONTROLLERS, live=True)
    kind: str = choice("law", ("switching", "relaxed", "wclf"),
        "Which QP is solved. wclf is the baseline that fails.")
    solver: str = choice("solver", ("osqp", "daqp"), "QP back end.")
    slack_weight: float = number("wclf.slack_weight", 500.0, "", 1e-6, 1e9,
        "Lambda: the cost of slack in the relaxed law.")


@dataclass(frozen=True)
class RateSettings:
    """How fast `V` has to fall, and how fast `h` may."""

    group = Group("Linear rates (own systems and the corridor)", _CONTROLLERS, live=True)
    decrease: float = number("wclf.rate", 1.0, "1/s", 1e-9, 1e6, "Decrease target W = rate * V.")
    barrier: float = number("barrier.rate", 1.0, "1/s", 1e-9, 1e6, "alpha(s) = rate * s.")
    recovery: float | None = number("barrier.recovery_rate", None, "1/s", 1e-9, 1e6,
        "The same outside the safe set. Unset: barrier.rate.")
    epsilon: float = number("barrier.epsilon", 0.001, "h/s", 0, 1e6,
        "Extra rise of h outside the safe set, so that it is entered in finite time.")
    active_tolerance: float = number("barrier.active_tolerance", 0.001, "h", 0, 1e6,
        "Pieces of a min or max this close to h are active.")


@dataclass(frozen=True)
class ModelSettings:
    """An own system's functions. Compiling them is slow, so they are read once."""

    group = Group("Own system", ("system_controller", "plant"))
    states: tuple[str, ...] = texts("system.states", None, "Names of the states.")
    inputs: tuple[str, ...] = texts("system.inputs", None, "Names of the inputs.")
    dynamics: tuple[str, ...] | Callable[..., Any] = texts("system.dynamics", None,
        "Derivative of each state, affine in the inputs.")
    goal: tuple[float, ...] | None = numbers("system.goal", None,
        "Where V is zero. Unset: the origin.", "", -FAR, FAR)
    V: Function | None = text("wclf.V", None, "The weak CLF. Unset: the controller only filters.")
    W: Function | None = text("wclf.W", None, "Decrease target. Unset: wclf.rate * V.")
    h: Any = text("barrier.h", None, "The barrier, with min and max nested as needed.")
    safety: Any = text("safety.h", None,
        "What must stay at or above 0, with min and max nested as needed.")
    nominal: tuple[str, ...] | Callable[..., Any] | None = texts("cost.nominal", None,
        "The input that the cost pulls toward: an expression for each. Unset: 0.")
    free: tuple[str, ...] = texts("system.free", (), "States that may have any value at the goal.")
    constants: Mapping[str, float | str] = prefixed(CONSTANT_PREFIX)
    signals: Mapping[str, Any] = prefixed(SIGNAL_PREFIX)


@dataclass(frozen=True)
class SafetySettings:
    """How `safety.h` is kept."""

    group = Group("Own system: safety", ("system_controller",), live=True)
    rate: float = number("safety.rate", 1.0, "1/s", 1e-6, 1e6,
        "How fast safety.h may approach 0. Lower brakes earlier.")
    margin: float = number("safety.margin", 0.0, "h", 0, 1e9,
        "The rows keep safety.h above this.")
    period: float | None = number("safety.period", None, "s", 1e-6, 10,
        "How long each input is held. Unset: simulator.step, but no time in Python's step.")
    disturbance: tuple[float, ...] | None = numbers("safety.disturbance", None,
        "Bound on an unknown term in each state's derivative, or one for all.", "", 0, 1e9)


@dataclass(frozen=True)
class SystemSettings:
    """All that the controller of an own system needs."""

    group = Group("Own system: cost, levels and limits", ("system_controller",), live=True)
    model: ModelSettings = ModelSettings()
    law: LawSettings = LawSettings()
    rates: RateSettings = RateSettings()
    safety: SafetySettings = SafetySettings()
    weights: tuple[float, ...] | None = numbers("cost.weights", None,
        "Weight of each input's squared distance from cost.nominal. Unset: 1.", "", 1e-18, 1e18)
    c_bar: float = number("wclf.c_bar", 0.0, "V", 0, 1e18,
        "At or below this level V need not decrease.")
    gamma: float | None = number("barrier.gamma", None, "V", 1e-12, 1e18,
        "Make the safe set compact: use min(h, gamma - V).")
    input_lower: tuple[float, ...] | None = numbers("limits.lower", None,
        "Least value of each input; -.inf for none.")
    input_upper: tuple[float, ...] | None = numbers("limits.upper", None,
        "Greatest value of each input; .inf for none.")
    tolerance: float = number("system.tolerance", 0.05, "", 1e-12, 1e6,
        "Distance from the goal state that counts as converged.")
    signal_timeout: float | None = number("system.signal_timeout", None, "s", 0.001, 1e6,
        "Silence on the signals topic after which the node rests. Unset: it never does.")


@dataclass(frozen=True)
class CheckSettings:
    """The box of states that is checked."""

    group = Group("Checking", ())
    lower: tuple[float, ...] | None = numbers("check.lower", None,
        "Lower corner of the box that wclf check searches.", "", -FAR, FAR)
    upper: tuple[float, ...] | None = numbers("check.upper", None,
        "Its upper corner.", "", -FAR, FAR)


@dataclass(frozen=True)
class PlotSettings:
    """How an own system's run is drawn."""

    group = Group("Own system: drawing", ())
    bodies: tuple[str, ...] = texts("plot.bodies", (),
        "Discs that leave a trail, each as expressions for x, y and the radius. "
        "Unset: the first two states are drawn.")
    obstacles: tuple[str, ...] = texts("plot.obstacles", (),
        "Further discs, given likewise. One with list signals stands for a disc for each entry.")
