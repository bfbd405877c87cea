"""All that the controller tells of itself: its status, its pictures for RViz, and its record."""

from ..._missions.mission_clock import MissionClock
from ..._robot.geometry import Pose
from ..._robot.pilot import Pilot
from ..._simulation.robot_loop import ROBOT_COLUMNS, robot_sample
from ..runtime.node import WclfNode
from .markers import Display
from .recorder import Recorder
from .status import StatusPort, robot_values


class Reporter:
    """Only reads the pilot."""

    def __init__(self, node: WclfNode, pilot: Pilot, mission_clock: MissionClock) -> None:
        self.display = Display(node)
        self.recorder = Recorder(node, ROBOT_COLUMNS)
        self._pilot = pilot
        self._mission_clock = mission_clock
        self._status = StatusPort(node)
        self._recorded_from: float | None = None

    def note_command(self, pose: Pose) -> None:
        """Extend the trail and the record by the pilot's answer to a pose."""
        self.display.note(pose)
        if self.recorder.on:
            snapshot = self._pilot.snapshot()
            if self._recorded_from is None:
                self._recorded_from = snapshot.time
            self.recorder.write(*robot_sample(snapshot.time - self._recorded_from, pose, snapshot))

    def publish_status(self, always: bool = False) -> None:
        """Publish it if the state or the reason has changed, or `always`."""
        if always or self._pilot.status() != self._status.shown:
            snapshot = self._pilot.snapshot()
            values = {**robot_values(snapshot), "time": f"{self._mission_clock.time:.2f}"}
            self._status.publish(snapshot.state, snapshot.reason, values)
