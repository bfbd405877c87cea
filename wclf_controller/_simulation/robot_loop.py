"""The pilot and the simulated base in closed loop."""

import logging
from collections.abc import Iterator
from math import hypot, nan

from .._parameters.fields import typed
from .._parameters.robot import RobotSettings
from .._parameters.settings import Settings
from .._parameters.simulation import ROBOT_STEP, SimulatorSettings
from .._robot.geometry import STOP, Pose, relative
from .._robot.guidance.path_source import Route
from .._robot.localisation.frames import MAP_FRAME, Goal, Odometry
from .._robot.pilot import Pilot
from .._robot.snapshot import Snapshot
from .._robot.state import RobotMode, State
from .._robot.supervision.warnings import limit_warnings
from .base import Base
from .run import Outcome, Run, Sample, add_sample, step_count
from .world import World

ROBOT_COLUMNS = ("x", "y", "theta", "v", "omega")
_LONGEST_RUN = 600.0  # s, unless `simulator.duration` is set
_MOST_STEPS = 1e6  # likewise
_GIVE_UP_BLOCKED = 4.0  # s; in a world that has come to a stand, waiting longer changes nothing


def robot_sample(time: float, pose: Pose, snapshot: Snapshot) -> tuple[Sample, str]:
    """Return the CSV row for the pilot's newest answer."""
    step = snapshot.step
    if step is None:
        return (time, *pose, *STOP, nan, nan), RobotMode.STOP
    return (time, *pose, *snapshot.command, step.V, step.h), step.mode


def _world_frame(base: Base) -> str:
    return MAP_FRAME if base.localiser else ""


def pilot_and_base(settings: Settings, world: World | None = None) -> tuple[Pilot, Base]:
    """Return a pilot and a simulated base that share one set of parameters."""
    base = Base(typed(SimulatorSettings, settings), world)
    lookup = base.lookup if base.localiser or base.camera else None
    pilot = Pilot(typed(RobotSettings, settings), lookup)
    if base.world.grid is not None:
        pilot.set_map(base.world.grid, _world_frame(base))
    return pilot, base


def feed_camera(pilot: Pilot, base: Base) -> None:
    """Give the pilot the cloud that is due, if any, as the first of `obstacles.point_clouds`."""
    topics = pilot.settings.sensors.clouds
    if base.camera and topics and (cloud := base.camera.poll(base.world, base.time, base.pose)):
        pilot.on_sensor(topics[0], cloud, base.time)


def feed_sensors(pilot: Pilot, base: Base) -> None:
    """Give the pilot the scan and the cloud that are due."""
    if pilot.settings.obstacles.source != "off":
        scan = base.lidar.poll(base.time, base.pose)
        if scan is None and base.time == 0.0 and base.settings.scan.rate:
            scan = base.lidar.scan(0.0, base.pose)  # the lidar was running before the goal came
        if scan:
            pilot.on_scan(scan, base.time)
        feed_camera(pilot, base)


def exchange(pilot: Pilot, base: Base) -> None:
    """Give the pilot what the base measures now, and the base the answer."""
    feed_sensors(pilot, base)
    base.send(pilot.on_odometry(Odometry(base.time, base.measure()), base.time) or STOP)
    pilot.update()


def drive(
    pilot: Pilot, base: Base, goal: Pose | None = None, route: Route | None = None
) -> Iterator[None]:
    """Send a goal, by default that of the settings, and pause after each answer of the pilot."""
    run = base.settings.run
    dt, waited = run.step or ROBOT_STEP, 0.0
    steps = step_count(run.task.duration or min(_LONGEST_RUN, _MOST_STEPS * dt), dt)
    x, y, yaw = goal or run.task.goal
    pilot.set_goal(Goal((x, y, yaw), _world_frame(base)), route)
    for _ in range(steps + 1):
        exchange(pilot, base)
        yield
        blocked = pilot.status()[0] in (State.BLOCKED, State.FAULT)
        waited = waited + dt if blocked and not base.world.moving_after(base.time) else 0.0
        if not pilot.active or waited > _GIVE_UP_BLOCKED:
            return
        base.advance(dt)


def simulate_robot(settings: Settings) -> Run:
    """Drive from `simulator.start` to `simulator.goal` and record the true pose."""
    pilot, base = pilot_and_base(settings)
    for text in limit_warnings(pilot.settings).values():
        logging.getLogger(__package__).warning(text)
    run = Run(ROBOT_COLUMNS, 3)
    for _ in drive(pilot, base):
        add_sample(run, *robot_sample(base.time, base.pose, pilot.snapshot()))
    run.outcome, run.reason = pilot.status()
    if run.outcome in (State.DRIVING, State.ALIGNING):
        run.reason = f"still {run.outcome} when the time ran out"
        run.outcome = Outcome.TIMEOUT
    if base.collisions:
        run.outcome = State.FAULT
        run.reason = f"{base.collisions} collision(s)"
    x, y, yaw = relative(settings["simulator.goal"], base.pose)
    run.reason += f"{'; ' if run.reason else ''}final error {hypot(x, y):.4f} m, {abs(yaw):.4f} rad"
    return run
