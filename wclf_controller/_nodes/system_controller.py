"""`system_controller_node`: the state of an own system in, its input out."""

from math import dist, nan
from time import monotonic, sleep

from std_msgs.msg import Float64MultiArray

from .._errors import WclfError
from .._method.design import Design, finite
from .._method.law import Mode, Step, Verdict
from .._parameters.fields import typed
from .._parameters.method import SystemSettings
from .._parameters.settings import Settings, time_step
from .._qp.problem import Vector
from .._robot.state import State
from .._simulation.referee import Referee
from .base import NEWEST, WclfNode
from .recorder import Recorder
from .status import StatusPort, step_values


class SystemControllerNode(WclfNode):
    """Answers each state. Without a valid one, it sends the allowed input nearest to zero."""

    def __init__(self) -> None:
        super().__init__("system_controller", for_robot=False)
        self._design = design = Design(typed(SystemSettings, self.settings))
        self._referee = Referee(design, time_step(self.settings))
        self._input = self.create_publisher(Float64MultiArray, "input", 10)
        topic = self.create_subscription(
            Float64MultiArray, "state", self._on_state, NEWEST
        ).topic_name
        self._status = StatusPort(self)
        self._recorder = Recorder(self, (*design.system.states, *design.system.inputs))
        self._state = State.WAITING, f"nothing on {topic} yet"
        self._step: Step | None = None
        self._distance = nan
        self._exploded = ""
        self._started = monotonic()
        self._arrival: float | None = None
        self.every(0.05, self._on_tick)
        self.every(0.5, self._report)

    def configure(self, settings: Settings) -> None:
        self._design = Design(typed(SystemSettings, settings), self._design.model)
        self._referee, self._exploded = Referee(self._design, time_step(settings)), ""

    def on_error(self, reason: str) -> None:
        self._send(self._design.rest)
        self._step = None
        self._enter(State.FAULT, reason)

    def on_exit(self) -> None:
        if self._arrival is not None:
            self._send(self._design.rest)
            sleep(0.1)  # time to be delivered
        self._recorder.flush()

    def _send(self, u: Vector) -> None:
        self._input.publish(Float64MultiArray(data=list(map(float, u))))

    def _on_state(self, message: Float64MultiArray) -> None:
        design, self._arrival = self._design, monotonic()
        try:
            x = finite("the state", message.data, design.system.states)
            step = design.step(x)
            failure = self._referee.failure(x, step)
        except WclfError as error:
            self.on_error(str(error))
            return
        # An input that gave way is a defined fallback. One that explodes ends the run.
        if failure and step.verdict is Verdict.STRICT and not self._exploded:
            self._exploded = f"{failure}: change a parameter to go on"
        u, failure = (design.rest, self._exploded) if self._exploded else (step.u, failure)
        self._send(u)
        self._step, self._distance = step, dist(x, design.goal)
        self._recorder.write((self._arrival - self._started, *x, *u, step.V, step.h), step.mode)
        settled = self._distance < self.settings["system.tolerance"] or step.mode is Mode.HOLD
        self._enter(
            State.FAULT if failure else State.ARRIVED if settled else State.DRIVING, failure
        )

    def _on_tick(self) -> None:
        timeout = self.settings["odom_timeout"]
        if self._arrival is not None and monotonic() - self._arrival > timeout:
            self._arrival = None
            self.on_error(f"no state for over {timeout:g} s")

    def _enter(self, state: State, reason: str) -> None:
        changed, self._state = state != self._state[0], (state, reason)
        if changed:
            self._report()

    def _report(self) -> None:
        self._status.publish(*self._state, {**step_values(self._step), "error": self._distance})
        self._recorder.flush()
