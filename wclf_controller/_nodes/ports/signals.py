"""The `signals` topic of an own system."""

from collections.abc import Callable
from math import inf
from time import monotonic
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Float64MultiArray

from ..._errors import WclfError
from ..._method.signals import Signals
from ..runtime.node import WclfNode

_RATE = ".rate"
_QUEUED = QoSProfile(depth=20, reliability=ReliabilityPolicy.BEST_EFFORT)


class SignalPort:
    """Keeps each signal's newest value, and moves it on at its rate until the next one comes."""

    def __init__(self, node: WclfNode, first: Signals, check: Callable[[Signals], Any]) -> None:
        """`check` raises if the signals do not fit together."""
        self._signals = first
        self._check = check
        self._time: float | None = None  # the system's, for which the signals hold
        self._arrival = -inf
        self._trouble = ""
        if first.values:
            node.create_subscription(Float64MultiArray, "signals", self._on_message, _QUEUED)

    def at(self, time: float, timeout: float | None) -> Signals:
        """Return the signals at the system's time, or raise if they cannot be trusted."""
        if self._trouble:
            raise WclfError(self._trouble)
        if timeout and self._signals.values and monotonic() - self._arrival > timeout:
            raise WclfError(f"no signals for over {timeout:g} s")
        if self._time is not None:
            self._signals = self._signals.after(time - self._time)
        self._time = time
        return self._signals

    def _on_message(self, message: Float64MultiArray) -> None:
        old = self._signals
        try:
            values, rates = read_signals(message, old)
            others = {name: rate for name, rate in old.rates.items() if name not in values}
            new = old.updated(values, others | rates)
            self._check(new)
        except WclfError as error:
            self._trouble = str(error)
            return
        self._signals = new
        self._arrival = monotonic()
        self._trouble = ""


def read_signals(message: Any, known: Signals) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the values and the rates. Each `dim` has a name, and takes its `size` of the data."""
    layout, data = message.layout, list(message.data)
    start = layout.data_offset
    if start + sum(dim.size for dim in layout.dim) != len(data):
        raise WclfError(
            f"signals: the sizes in layout.dim do not add up to the {len(data)} numbers in data; "
            "give each signal a dim, with its name as the label"
        )
    values: dict[str, Any] = {}
    rates: dict[str, Any] = {}
    for dim in layout.dim:
        name, numbers = dim.label.removesuffix(_RATE), data[start : start + dim.size]
        is_number = isinstance(known.values.get(name), float) and dim.size == 1
        (values if name == dim.label else rates)[name] = numbers[0] if is_number else numbers
        start += dim.size
    return values, rates
