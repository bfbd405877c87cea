"""`plant_node`: an own system, simulated."""

from time import monotonic

from builtin_interfaces.msg import Time
from std_msgs.msg import Float64MultiArray

from .._errors import WclfError
from .._method.controlled_system import ControlledSystem, finite
from .._parameters.fields import typed
from .._parameters.method import SystemSettings
from .._parameters.simulation import RunSettings
from .._qp.problem import Vector
from .._simulation.system_loop import start_of
from .ports.signals import SignalPort
from .runtime.stepper import SteppingNode

_INPUT_TIMEOUT = 0.2  # s of real time that a step waits for its input


class PlantNode(SteppingNode):
    """Holds its initial state until the first input comes, and the newest input after that."""

    def __init__(self) -> None:
        super().__init__("plant", for_robot=False)
        controlled = ControlledSystem(typed(SystemSettings, self.settings))
        self._system = controlled.system
        self._variables = controlled.model.variables
        self._signals = SignalPort(self, controlled.model.signals, controlled.check_signals)
        self._time = 0.0
        self._x: Vector = start_of(controlled, typed(RunSettings, self.settings))
        self._u: Vector | None = None
        self._state = self.create_publisher(Float64MultiArray, "state", 10)
        self.create_subscription(Float64MultiArray, "input", self._on_input, 10)

    def step(self, stamp: Time) -> None:
        if self._u is not None:
            try:
                signals = self._signals.at(self._time, None)
                point = self._variables.point(self._x, self._time, signals)
                self._x = self._system.advance(point, self._u, self.dt)[: len(self._x)]
                self._time += self.dt
            except WclfError as error:
                self.on_error(str(error))
        self.answer_due = monotonic() + _INPUT_TIMEOUT
        data = [*self._x, self._time] if self._variables.changes else [*self._x]
        self._state.publish(Float64MultiArray(data=data))

    def _on_input(self, message: Float64MultiArray) -> None:
        try:
            self._u = finite("the input", message.data, self._system.inputs)
            self.answer_due = 0.0
        except WclfError as error:
            self.on_error(str(error))
