"""Notice a base that contradicts its commands."""

from collections import deque
from typing import NamedTuple

from ..geometry import Command, Movement
from ..state import Halt, HaltKind
from .learner import sliding
from .noise import Noise

_WINDOW = 3  # samples that are summed, so that noise averages out
_LONG_SAMPLE = 0.9  # s; one that took this long is judged alone
_MEMORY = 3.0  # s over which disagreement adds up
_TIMEOUT = 1.7  # s of disagreement that stop the robot; a brief push or slip does not
_SLACK = 0.025  # m/s of wheel speed by which the odometry may always differ
_CLEARLY = 0.012  # m/s of wheel speed whose sign is certain
_SIGMAS = 2.0  # standard deviations by which noise is taken to blur a speed
_SURELY = 1.5  # times a tolerance, where a false finding would be easy to come by
_STANDING = 0.1  # share of the wanted speeds below which the base counts as not moving
_STANDING_SHARE = 0.35  # of the stall time-out, so that this cause is named before a plain stall
_GAIN_ERROR = 0.4  # share by which a speed may be off, since the gains may not be learned yet
_COUPLING = 0.15  # share of the other speed that unequal wheels may add
_REVERSED = 1.6  # weight of moving the wrong way, which has to stop the robot sooner
_WORDS = (
    ("drive forward", "back up", "runs forward", "runs backward"),
    ("turn left", "turn right", "turns left", "turns right"),
)


class _Finding(NamedTuple):
    span: float
    weight: float
    standing: bool
    text: str


class OdometryMonitor:
    """Compares the odometry with what the learned model expects, in speed and in turn rate."""

    def __init__(self, half_track: float) -> None:
        self._half_track = half_track
        self._samples: deque[tuple[Movement, Movement]] = deque(maxlen=_WINDOW)
        self._findings: deque[_Finding] = deque()
        self._standing = 0.0

    @property
    def satisfied(self) -> bool:
        """Whether the last seconds have shown no disagreement at all."""
        return not any(finding.text for finding in self._findings)

    def check(
        self, expected: Movement, seen: Movement, noise: Noise, stall_timeout: float
    ) -> Halt | None:
        """Take in one sample, and return why the robot has to stop, if it has."""
        if seen.span > _LONG_SAMPLE:
            self._samples.clear()
        self._samples.append((expected, seen))
        model, real = (Movement(*map(sum, zip(*group))) for group in zip(*self._samples))
        blur = self._wheel_speeds(
            Movement(real.span, _SIGMAS * noise.position, 0.0, _SIGMAS * noise.yaw)
        )
        if sliding(real) / real.span > _SURELY * _SLACK + blur[0]:
            text = "the odometry slides sideways: the robot is pushed, or its frame is turned"
            finding = _Finding(seen.span, 1.0, False, text)
        else:
            wanted, got = self._wheel_speeds(model), self._wheel_speeds(real)
            finding = self._compare(wanted, got, blur, seen.span)
        findings = self._findings
        findings.append(finding)
        while sum(old.span for old in findings) > _MEMORY:
            findings.popleft()
        self._standing = self._standing + seen.span if finding.standing else 0.0
        if self._standing > _STANDING_SHARE * stall_timeout:
            return Halt(HaltKind.STALLED, finding.text)
        if finding.weight and sum(old.weight * old.span for old in findings) > _TIMEOUT:
            return Halt(HaltKind.ABORTED, max(reversed(findings), key=lambda old: old.weight).text)
        return None

    def _wheel_speeds(self, moved: Movement) -> Command:
        """Return half the sum and half the difference of the wheels' speeds."""
        return moved.ahead / moved.span, self._half_track * moved.turn / moved.span

    def _compare(self, wanted: Command, got: Command, blur: Command, span: float) -> _Finding:
        """`blur` is how far noise may have moved `got`."""
        size = abs(wanted[0]) + abs(wanted[1])
        standing = all(abs(have) < most + _STANDING * size for have, most in zip(got, blur))
        if (
            standing
            and max(abs(want) - _SURELY * most for want, most in zip(wanted, blur)) > _CLEARLY
        ):
            axis = int(abs(wanted[1]) > abs(wanted[0]))
            text = (
                f"told to {_WORDS[axis][wanted[axis] < 0.0]}, the odometry does not move: "
                "check the wheels, the motors' power, the odometry and that the base gets cmd_vel"
            )
            return _Finding(span, 0.0, True, text)
        for axis, (want, have) in enumerate(zip(wanted, got)):
            coupling = _COUPLING * abs(wanted[1 - axis])
            least = max(_CLEARLY, blur[axis]) + coupling
            if want * have < 0.0 and min(abs(want), abs(have)) > least:
                words = _WORDS[axis]
                text = f"told to {words[want < 0.0]}, the odometry {words[2 + (have < 0.0)]}"
                return _Finding(span, _REVERSED, False, text)
        for axis, (want, have) in enumerate(zip(wanted, got)):
            share = _GAIN_ERROR * max(abs(want), abs(have)) + _COUPLING * abs(wanted[1 - axis])
            allowed = max(_SLACK, _SURELY * blur[axis]) + share
            if abs(have - want) > allowed:
                text = (
                    f"told to move at {self._in_words(wanted)}, the odometry shows "
                    f"{self._in_words(got)}: a wheel is held, the robot is pushed, "
                    "or something else publishes cmd_vel or odometry"
                )
                return _Finding(span, 1.0, False, text)
        return _Finding(span, 0.0, False, "")

    def _in_words(self, speeds: Command) -> str:
        return f"{speeds[0]:.2f} m/s and {speeds[1] / self._half_track:.2f} rad/s"
