"""Watch the odometry, the scans and the base for reasons to stop."""

from math import inf

from ..base.base_model import BaseModel
from ..geometry import Pose, compose
from ..localisation.clock import StampClock
from ..matching.lidar_odometry import Match
from ..state import Halt, HaltKind
from ..world.mapper import Mapper
from .jumps import JumpDetector
from .slip import SlipDetector

_LATE_SCANS = 0.09  # s of a newly learned delay, which will have passed for slip until then
_SLIP = Halt(
    HaltKind.WHEEL_SLIP,
    "the wheels slip: the odometry counts on, but the walls stay where they were",
)


class Supervisor:
    """A `fault` pauses the goal until the data is good again. A `halt` ends it."""

    def __init__(self, base_model: BaseModel, mapper: Mapper) -> None:
        self.fault = ""
        self.halt: Halt | None = None
        """One that has been found, and that the next odometry acts on."""
        self._base_model = base_model
        self._mapper = mapper
        self._jumps = JumpDetector()
        self._slip = SlipDetector()
        self._scan_delay = 0.0
        self._lasting_fault = ""
        self._lasts_until = -inf

    @property
    def trusts_odometry(self) -> bool:
        """Whether the newest pose is a measured one, which the scans do not contradict."""
        return self._base_model.repeats.measured and not self._slip.suspected

    def restart(self) -> None:
        """Compare no later scan with one from before now."""
        self._slip = SlipDetector()

    def find_jump(self, pose: Pose | None, gap: float, threshold: float) -> str:
        """Take in a message `gap` seconds after the last. Return what was seen, if it jumps."""
        self._jumps.wait(gap)
        if pose is None or self._base_model.repeats.behind:
            return ""
        return self._jumps.check(pose, self._base_model.command_limits, threshold)

    def hold_fault(self, fault: str, until: float) -> None:
        """Keep a fault up to a time on the pilot's clock, however good the data is."""
        self._lasting_fault = fault
        self._lasts_until = until

    def find_fault(self, time: float, now: float) -> str:
        """Return why a valid pose may not be driven on, if it may not."""
        return self._lasting_fault if time < self._lasts_until else self._mapper.fault(now)

    def check_freshness(self, clock: StampClock, now: float, timeout: float, driving: bool) -> None:
        """Between two messages, raise a fault if the odometry or the scans are overdue."""
        if clock.is_silent(now, timeout):
            self.fault = f"no odometry for over {timeout:g} s"
        elif driving and clock.arrival is not None:
            self.fault = self._mapper.fault(now) or self.fault

    def observe(self, wheels: Pose, room: Pose, match: Match | None) -> None:
        """Check that the base obeys, and that its wheels grip. `room` is their frame's pose."""
        self.halt = self.halt or self._base_model.observe(wheels)
        if self.halt and self.halt.kind is HaltKind.BUMP:
            self._mapper.note_bump(compose(room, self._base_model.reflex.began_at))
        if match:
            self._check_grip(match)

    def _check_grip(self, match: Match) -> None:
        if abs(match.delay - self._scan_delay) > _LATE_SCANS:
            self._scan_delay = match.delay
            self._base_model.forget_slip()
        telling = match.counts and match.found.has_heading
        if telling and match.moved and self._base_model.observe_slip(*match.moved):
            self._slip = SlipDetector()  # gentler turns get their chance
        if self._slip.update(match):
            self.halt = self.halt or _SLIP
            self._base_model.forget_slip()
