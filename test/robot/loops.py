"""A pilot and a simulated base, with hooks on what passes between them."""

from math import hypot

from wclf_controller._parameters.files import load
from wclf_controller._robot.geometry import STOP, relative
from wclf_controller._robot.localisation.frames import Goal, Odometry
from wclf_controller._robot.supervision.warnings import lidar_warnings
from wclf_controller._simulation.robot_loop import feed_camera, pilot_and_base


class Loop:
    """`a__b=1` sets `a.b`. A test may replace `on_pose`, `on_scan` and `on_command`."""

    def __init__(self, goal=None, robot="turtlebot3_burger", lookup=None, **values):
        overrides = {name.replace("__", "."): value for name, value in values.items()}
        self.pilot, self.base = pilot_and_base(load(robot, overrides=overrides))
        if lookup:
            self.pilot = type(self.pilot)(self.pilot.settings, lookup)
        self.dt = self.base.settings.run.step or 0.05
        self.on_pose = self.on_scan = self.on_command = lambda value: value
        self.log, self.warnings, self.goal = [], [], goal
        if goal:
            self.send(goal)

    def send(self, goal, route=None, frame=""):
        self.goal = goal
        return self.pilot.set_goal(Goal(goal, frame), route)

    def step(self):
        pilot, base = self.pilot, self.base
        scan = base.lidar.poll(base.time, base.pose)
        if scan := scan and self.on_scan(scan):
            pilot.on_scan(scan, base.time)
        feed_camera(pilot, base)
        command = pilot.on_odometry(Odometry(base.time, self.on_pose(base.measure())), base.time)
        base.send(self.on_command(command or STOP))
        pilot.update()
        self.log.append(pilot.snapshot())
        self.warnings.append(lidar_warnings(pilot.mapper))
        base.advance(self.dt)

    def run(self, seconds, until=lambda: False):
        end = self.base.time + seconds - 1e-6
        while self.base.time < end and not until():
            self.step()
        return self

    def finish(self, seconds=90.0):
        """Run until the goal ends, and return the state."""
        return self.run(seconds, lambda: not self.pilot.active).state

    def reach(self, state, seconds=60.0):
        assert self.run(seconds, lambda: self.state == state).state == state, self.reason
        return self

    def arrives(self, seconds=90.0):
        """Check the claim of arrival against the true pose two seconds later."""
        assert self.finish(seconds) == "arrived", self.reason
        x, y, yaw = relative(self.goal, self.run(2.0).base.pose)
        tolerance = self.pilot.settings.goal
        assert hypot(x, y) <= tolerance.xy_tolerance and abs(yaw) <= tolerance.yaw_tolerance
        return self.base.collisions == 0

    def change_world(self, world):
        self.base.world = self.base.lidar.world = world

    @property
    def state(self):
        return self.pilot.status()[0]

    @property
    def reason(self):
        return self.pilot.status()[1]

    @property
    def states(self):
        return {snapshot.state for snapshot in self.log}


def box(left, bottom, right, top):
    """The four walls of a room, for `world.walls`."""
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    return [value for i in range(4) for value in (*corners[i], *corners[i + 1])]
