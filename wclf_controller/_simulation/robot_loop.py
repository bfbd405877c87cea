"""The pilot and the simulated base in closed loop."""

from collections.abc import Iterator
from math import hypot, nan

from .._parameters.fields import typed
from .._parameters.robot import RobotSettings
from .._parameters.settings import Settings
from .._parameters.simulation import ROBOT_STEP, SimulatorSettings
from .._robot.geometry import STOP, Pose, relative
from .._robot.pilot import Pilot
from .._robot.sensing.frames import Goal, Odometry
from .._robot.state import RobotMode, State
from .base import Base
from .run import Outcome, Run, Sample, add_sample, step_count

ROBOT_COLUMNS = ("x", "y", "theta", "v", "omega")
_GIVE_UP_BLOCKED = 3.0  # s; this world is static, so waiting longer changes nothing


def robot_sample(time: float, pose: Pose, pilot: Pilot) -> tuple[Sample, str]:
    """Return the CSV row for the pilot's newest answer."""
    step = pilot.step
    if step is None:
        return (time, *pose, *STOP, nan, nan), RobotMode.STOP
    return (time, *pose, *pilot.command, step.V, step.h), step.mode


def pilot_and_base(settings: Settings) -> tuple[Pilot, Base]:
    """Return a pilot and a simulated base that share one set of parameters."""
    return Pilot(typed(RobotSettings, settings)), Base(typed(SimulatorSettings, settings))


def drive(pilot: Pilot, base: Base) -> Iterator[None]:
    """Send the settings' goal and run the loop, pausing after each answer of the pilot."""
    s = base.settings
    dt, waited = s.run.step or ROBOT_STEP, 0.0
    steps = step_count(s.run.task.duration or min(600.0, 1e6 * dt), dt)
    scans = pilot.settings.obstacles.source != "off"
    if scans and s.scan.rate:  # the lidar was running before the goal came
        pilot.avoidance.on_scan(base.lidar.scan(0.0, base.pose), 0.0)
    x, y, yaw = s.run.task.goal
    pilot.set_goal(Goal((x, y, yaw)))
    for _ in range(steps + 1):
        if scans and (scan := base.lidar.poll(base.time, base.pose)):
            pilot.avoidance.on_scan(scan, base.time)
        base.send(pilot.on_odometry(Odometry(base.time, base.measure()), base.time) or STOP)
        yield
        waited = waited + dt if pilot.avoidance.detour.blocked else 0.0
        if not pilot.active or waited > _GIVE_UP_BLOCKED:
            return
        base.advance(dt)


def simulate_robot(settings: Settings) -> Run:
    """Drive from `simulator.start` to `simulator.goal` and record the true pose."""
    pilot, base = pilot_and_base(settings)
    run = Run(ROBOT_COLUMNS, 3)
    for _ in drive(pilot, base):
        add_sample(run, *robot_sample(base.time, base.pose, pilot))
    run.outcome, run.reason = pilot.status()
    if run.outcome in (State.DRIVING, State.ALIGNING):
        run.outcome, run.reason = Outcome.TIMEOUT, f"still {run.outcome} when the time ran out"
    if base.collisions:
        run.outcome, run.reason = State.FAULT, f"{base.collisions} collision(s)"
    x, y, yaw = relative(settings["simulator.goal"], base.pose)
    run.reason += f"{'; ' if run.reason else ''}final error {hypot(x, y):.4f} m, {abs(yaw):.4f} rad"
    return run
