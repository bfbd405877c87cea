"""How often a driver repeats a pose while the base moves."""

from ..._robot.geometry import Pose, wheel_travel

_LONGEST_RUN = 1.0  # s; a pose that stays for longer belongs to a base at rest
_MOVING = 0.05  # m/s of a wheel; a slower one may not reach its encoder's next tick


class RepeatCounter:
    """Repeats count if the next new pose shows that the base has moved meanwhile."""

    def __init__(self, half_track: float) -> None:
        self.in_motion = 0
        """Messages, of which `repeated` are repeats."""
        self.repeated = 0
        self._half_track = half_track
        self._last: Pose | None = None
        self._run = 0
        self._span = 0.0

    def add(self, pose: Pose, dt: float) -> None:
        """Take in a pose, `dt` seconds after the last."""
        self._run += 1
        self._span += dt
        if pose == self._last:
            return
        travel = wheel_travel(self._last or pose, pose, self._half_track)
        if self._span < _LONGEST_RUN and travel > _MOVING * self._span:
            self.in_motion += self._run
            self.repeated += self._run - 1
        self._last = pose
        self._run = 0
        self._span = 0.0
