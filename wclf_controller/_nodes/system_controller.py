"""`system_controller_node`: the state of an own system in, its input out."""

from math import inf, nan
from time import monotonic, sleep

from std_msgs.msg import Float64MultiArray

from .._errors import WclfError
from .._method.controlled_system import ControlledSystem, finite
from .._method.law import Mode, Step, Verdict
from .._method.variables import TIME
from .._parameters.fields import typed
from .._parameters.method import SystemSettings
from .._parameters.settings import Settings, time_step
from .._qp.problem import Vector
from .._robot.state import State
from .._simulation.failures import FailureDetector
from .ports.recorder import Recorder
from .ports.signals import SignalPort
from .ports.status import StatusPort, step_values
from .runtime.node import NEWEST, WclfNode

_TICK = 0.05  # s between looks for a state that is overdue
_REPORT_PERIOD = 0.5  # s
_DELIVERY = 0.1  # s that DDS is given for the last input
_ROUNDING = 1e-6  # by which safety.h may be below zero


class SystemControllerNode(WclfNode):
    """Answers each state. Without a valid one, it sends the allowed input nearest to zero."""

    def __init__(self) -> None:
        super().__init__("system_controller", for_robot=False)
        self._controlled = controlled = ControlledSystem(typed(SystemSettings, self.settings))
        self._detector = FailureDetector(controlled, time_step(self.settings))
        self._input = self.create_publisher(Float64MultiArray, "input", 10)
        topic = self.create_subscription(
            Float64MultiArray, "state", self._on_state, NEWEST
        ).topic_name
        self._signals = SignalPort(self, controlled.model.signals, controlled.check_signals)
        self._status = StatusPort(self)
        self._recorder = Recorder(self, (*controlled.system.states, *controlled.system.inputs))
        self._state = State.WAITING, f"nothing on {topic} yet"
        self._step: Step | None = None
        self._distance = self._safety = nan
        self._exploded = ""
        self._started = monotonic()
        self._first_arrival = inf
        self._arrival: float | None = None
        self.every(_TICK, self._on_tick)
        self.every(_REPORT_PERIOD, self._report)

    def configure(self, settings: Settings) -> None:
        self._controlled = ControlledSystem(typed(SystemSettings, settings), self._controlled.model)
        self._detector = FailureDetector(self._controlled, time_step(settings))
        self._exploded = ""

    def on_error(self, reason: str) -> None:
        self._send(self._controlled.rest)
        self._step = None
        self._enter(State.FAULT, reason)

    def on_exit(self) -> None:
        if self._arrival is not None:
            self._send(self._controlled.rest)
            sleep(_DELIVERY)
        self._recorder.flush()

    def _send(self, u: Vector) -> None:
        self._input.publish(Float64MultiArray(data=list(map(float, u))))

    def _on_state(self, message: Float64MultiArray) -> None:
        controlled = self._controlled
        self._arrival = monotonic()
        try:
            state, time = self._read(message)
            signals = self._signals.at(time, controlled.settings.signal_timeout)
            x = controlled.model.variables.point(state, time, signals)
            step = controlled.step(x, None, time_step(self.settings), signals)
            # An input that gave way is a defined fallback. One that explodes ends the run.
            if (exploded := self._detector.exploded(x, step)) and not self._exploded:
                self._exploded = f"{exploded}: change a parameter to go on"
            u = controlled.safe_rest(x, signals) if self._exploded else step.u
        except WclfError as error:
            self.on_error(str(error))
            return
        self._send(u)
        self._step = step
        self._distance = controlled.distance(x) if controlled.has_goal else nan
        self._safety = step.safety if controlled.safety else nan
        sample = self._arrival - self._started, *state, *u, step.V, step.h
        self._recorder.write(sample, step.mode)
        if failure := self._exploded or self._unsafe(step) or self._detector.infeasible(x, step):
            self._enter(State.FAULT, failure)
        elif self._distance < controlled.settings.tolerance or step.mode is Mode.HOLD:
            self._enter(State.ARRIVED, "")
        else:
            self._enter(State.DRIVING, "")

    def _read(self, message: Float64MultiArray) -> tuple[Vector, float]:
        """Return the state and the time, which may follow it, or else runs from the first one."""
        model, data = self._controlled.model, message.data
        states = model.system.states
        if model.variables.changes and len(data) == len(states) + 1:
            *state, time = finite("the state", data, (*states, TIME))
            return state, time
        self._first_arrival = min(self._first_arrival, monotonic())
        return finite("the state", data, states), monotonic() - self._first_arrival

    def _unsafe(self, step: Step) -> str:
        if self._safety < -_ROUNDING:
            return "unsafe: safety.h is below 0"
        gave_way = step.verdict is Verdict.SAFETY_GAVE_WAY
        return "no allowed input meets the rows of safety.h" if gave_way else ""

    def _on_tick(self) -> None:
        timeout = self.settings["odom_timeout"]
        if self._arrival is not None and monotonic() - self._arrival > timeout:
            self._arrival = None
            self.on_error(f"no state for over {timeout:g} s")

    def _enter(self, state: State, reason: str) -> None:
        changed = state != self._state[0]
        self._state = (state, reason)
        if changed:
            self._report()

    def _report(self) -> None:
        self._status.publish(
            *self._state,
            {**step_values(self._step), "error": self._distance, "safety": self._safety},
        )
        self._recorder.flush()
