"""What the two simulating nodes share: pacing, pausing and `/clock`."""

from abc import ABC, abstractmethod
from time import monotonic

from builtin_interfaces.msg import Time
from rosgraph_msgs.msg import Clock
from std_srvs.srv import SetBool

from ..._parameters.settings import time_step
from ..messages import stamp_at
from .node import WclfNode


class SteppingNode(WclfNode, ABC):
    """Steps at `simulator.speedup` times real time, but never runs away from its controller."""

    def __init__(self, role: str, for_robot: bool) -> None:
        super().__init__(role, for_robot)
        self.dt = time_step(self.settings)
        self.answer_due = 0.0
        """Steady time until which the next step waits; an answer sets it back to 0."""
        self._paused = False
        self._steps = 0
        self._clock_publisher = None
        self._epoch = self.get_clock().now().nanoseconds
        if self.settings["simulator.publish_clock"]:
            self._clock_publisher = self.create_publisher(Clock, "/clock", 10)
            self._epoch = 10**9
        self.create_service(SetBool, "~/pause", self._on_pause)
        self.every(self.dt / self.settings["simulator.speedup"], self._on_tick)

    def stamp(self, time: float) -> Time:
        """Return the stamp for a simulated time."""
        return stamp_at(self._epoch + round(time * 1e9))

    def now(self) -> Time:
        simulated = self.get_parameter("use_sim_time").value
        return self.stamp(self._steps * self.dt) if simulated else super().now()

    @abstractmethod
    def step(self, stamp: Time) -> None:
        """Advance by `dt` and publish the state."""

    def _on_pause(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._paused = request.data
        response.success = True
        return response

    def _on_tick(self) -> None:
        if self._paused or monotonic() < self.answer_due:
            return
        self._steps += 1
        stamp = self.stamp(self._steps * self.dt)
        if self._clock_publisher:
            self._clock_publisher.publish(Clock(clock=stamp))
        self.step(stamp)
