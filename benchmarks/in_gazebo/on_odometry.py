"""Goals in `odom`, with no localiser. The controller runs in this process, in step with Gazebo."""

from pathlib import Path

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._robot.geometry import STOP, Pose, compose, relative
from wclf_controller._robot.localisation.frames import Goal, Odometry
from wclf_controller._robot.pilot import Pilot
from wclf_controller._robot.sensors.scan import Scan
from wclf_controller._robot.state import State

from .scenes import Scene
from .simulator import Gazebo
from .trips import Trip, travel

_PATIENCE = 4.0  # s in `blocked` or `fault`, after which the next goal is sent


class Loop:
    """The robot's shipped file, unchanged."""

    def __init__(self, gazebo: Gazebo, robot: str) -> None:
        self.pilot = Pilot(typed(RobotSettings, load(robot)))
        self.phantoms: set[object] = set()
        """The tracks so far, in a world where nothing moves."""
        self._gazebo = gazebo
        self._command = STOP
        self._going = 0.0  # when the robot was last under way
        while gazebo.time < 1.0:
            self._step()

    def drive(self, goal: Pose) -> Trip:
        """Send a true pose as a user would: where it lies from the robot, put into `odom`."""
        gazebo = self._gazebo
        self.pilot.set_goal(Goal(compose(gazebo.wheels.pose, relative(gazebo.pose, goal)), ""))
        self._going = gazebo.time
        return travel(gazebo, goal, self._step, self.pilot.cancel)

    def _step(self) -> str:
        pilot, gazebo = self.pilot, self._gazebo
        for message in gazebo.step(self._command):
            if isinstance(message, Scan):
                pilot.on_scan(message, gazebo.time)
            else:
                odometry = Odometry(message.stamp, message.pose)
                self._command = pilot.on_odometry(odometry, gazebo.time) or STOP
                pilot.update()
        self.phantoms.update(pilot.mapper.sorter.tracker.tracks)
        state = pilot.status()[0]
        if state not in (State.BLOCKED, State.FAULT):
            self._going = gazebo.time
        return "" if pilot.active and gazebo.time < self._going + _PATIENCE else str(state)


def tour(stepper: Path, scene: Scene, package: Path, goals: list[Pose]) -> tuple[list[Trip], int]:
    """Return the trips to all goals, one after the other, and the number of false tracks."""
    with Gazebo(stepper, scene, package) as gazebo:
        loop = Loop(gazebo, scene.robot)
        return [loop.drive(goal) for goal in goals], len(loop.phantoms)
