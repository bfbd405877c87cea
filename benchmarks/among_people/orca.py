"""ORCA as a peer. It is given the true places and velocities, and drives the same base."""

from cmath import phase, rect
from math import cos

from wclf_controller._parameters.simulation import ROBOT_STEP
from wclf_controller._robot.geometry import STOP, clip, wrap
from wclf_controller._simulation.base import Base

_HORIZON = 3.0  # s
_WALL_HORIZON = 1.0  # s
_SIGHT = 8.0  # m
_NEIGHBOURS = 20
_WALL_BERTH = 0.05  # m on top of its radius, for a base that cannot move sideways
_BERTH = 0.1  # m more from the others, for their legs
_TURN_GAIN = 3.0  # 1/s
_APPROACH_GAIN = 1.2  # 1/s
_PASSED = 0.25  # m from a waypoint
_ARRIVED = 0.1  # m from the goal; it has no final turn


class Orca:
    """ORCA plans nothing, so it is given the `places` to pass; the last is its goal.

    It leaves half of each dodge to the other. So unless the others are `reciprocal`, the change
    of velocity that it asks for is doubled.
    """

    def __init__(self, base: Base, places: list[complex], reciprocal: bool) -> None:
        self._base = base
        self._places = list(places)
        self._reciprocal = reciprocal
        limits = base.settings.limits
        self._top = min(limits.max_linear_velocity, limits.max_wheel_velocity)

    @property
    def arrived(self) -> bool:
        """Whether it is as near as it has to get."""
        return abs(self._base.disc.centre - self._places[-1]) < _ARRIVED

    def step(self) -> None:
        """Send the base one command, which steers toward ORCA's velocity."""
        base, places = self._base, self._places
        here, _, velocity = base.disc
        if len(places) > 1 and abs(places[0] - here) < _PASSED:
            places.pop(0)
        speed = min(self._top, _APPROACH_GAIN * abs(places[-1] - here))
        wanted = rect(speed, phase(places[0] - here))
        chosen = self._velocity(wanted)
        if not self._reciprocal and abs(chosen - wanted) > 1e-3:
            chosen += chosen - velocity
        error, most = wrap(phase(chosen) - base.pose[2]), base.settings.limits.max_angular_velocity
        turn_rate = clip(_TURN_GAIN * error, -most, most)
        wheels_allow = self._top - 0.5 * base.settings.body.wheel_separation * abs(turn_rate)
        speed = clip(abs(chosen) * cos(error), 0.0, max(wheels_allow, 0.0))
        base.send(STOP if self.arrived else (speed, turn_rate))

    def _velocity(self, wanted: complex) -> complex:
        import pyrvo  # the tests use these benchmarks without the peers

        (here, radius, velocity), world = self._base.disc, self._base.world
        simulator = pyrvo.RVOSimulator(
            ROBOT_STEP, _SIGHT, _NEIGHBOURS, _HORIZON, _WALL_HORIZON, radius, self._top
        )
        centres, velocities, radii = world.bodies(self._base.time)
        agents = [(here, velocity, radius + _WALL_BERTH), *zip(centres, velocities, radii + _BERTH)]
        for index, (place, own, size) in enumerate(agents):
            simulator.add_agent(_pair(place))
            simulator.set_agent_radius(index, size)
            simulator.set_agent_velocity(index, _pair(own))
        simulator.set_agent_pref_velocity(0, _pair(wanted))
        for start, end in zip(world.starts, world.ends):
            simulator.add_obstacle([_pair(start), _pair(end)])
        simulator.process_obstacles()
        simulator.do_step()
        answer = simulator.get_agent_velocity(0)
        return complex(answer.x, answer.y)


def _pair(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)
