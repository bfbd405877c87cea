"""What the obstacle map would have done to the recorded drive."""

from ..._robot.geometry import Command
from ..._robot.pilot import Pilot

_MOVING = 0.03  # m/s that an operator clearly asks for
_HELD = 0.3  # share of that below which the robot counts as held
_APART = 2.0  # s between two holds that count as separate
_MOST_TIMES = 100


class ObstacleTally:
    """A *hold* is where the obstacle constraints would have all but stopped the operator."""

    def __init__(self) -> None:
        self.scans = 0
        self.scans_with_movers = 0
        self.held_for = 0.0
        self.hold_times: list[float] = []
        """When the first holds began."""
        self._held_at = -_APART

    def add(self, time: float, wanted: Command, pilot: Pilot) -> None:
        """Take in one step of the pilot."""
        mapper = pilot.mapper
        if mapper.new_sweep:
            self.scans += 1
            self.scans_with_movers += bool(mapper.world.tracks)
        speed = pilot.base_model.command_limits.admit(wanted)[0]
        slowed = abs(speed) > _MOVING and pilot.base_model.command[0] / speed < _HELD
        if slowed and pilot.steering.limited_within(0.0) and not pilot.fault:
            self.held_for += pilot.clock.step
            if time - self._held_at >= _APART and len(self.hold_times) < _MOST_TIMES:
                self.hold_times.append(time)
            self._held_at = time
