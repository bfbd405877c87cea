"""Notice a base that contradicts its commands."""

from collections import deque
from typing import NamedTuple

from ..geometry import Command, Movement
from ..state import Halt, State
from .learner import sliding
from .noise import Noise

_WINDOW = 3  # samples that are summed, so that noise averages out
_LONG_SAMPLE = 0.9  # s; one that took this long is judged alone
_MEMORY = 3.0  # s over which disagreement adds up
_PATIENCE = 1.7  # s of disagreement that stop the robot; a brief push or slip does not
_SLACK = 0.025  # m/s of wheel speed by which the odometry may always differ
_CLEARLY = 0.012  # m/s of wheel speed whose sign is beyond doubt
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

    def check(
        self, expected: Movement, seen: Movement, noise: Noise, stall_timeout: float
    ) -> Halt | None:
        """Take in one sample, and return why the robot has to stop, if it has."""
        if seen.span > _LONG_SAMPLE:
            self._samples.clear()
        self._samples.append((expected, seen))
        model, real = (Movement(*map(sum, zip(*group))) for group in zip(*self._samples))
        doubt = self._wheel_speeds(Movement(real.span, 2.0 * noise.position, 0.0, 2.0 * noise.yaw))
        if sliding(real) / real.span > 1.5 * _SLACK + doubt[0]:
            text = "the odometry slides sideways: the robot is pushed, or its frame is turned"
            finding = _Finding(seen.span, 1.0, False, text)
        else:
            wanted, got = self._wheel_speeds(model), self._wheel_speeds(real)
            finding = self._compare(wanted, got, doubt, seen.span)
        findings = self._findings
        findings.append(finding)
        while sum(old.span for old in findings) > _MEMORY:
            findings.popleft()
        self._standing = self._standing + seen.span if finding.standing else 0.0
        if self._standing > 0.35 * stall_timeout:
            return Halt(State.STALLED, finding.text)
        if finding.weight and sum(old.weight * old.span for old in findings) > _PATIENCE:
            return Halt(State.FAULT, max(reversed(findings), key=lambda old: old.weight).text)
        return None

    def _wheel_speeds(self, moved: Movement) -> Command:
        """Return half the sum and half the difference of the wheels' speeds."""
        return moved.ahead / moved.span, self._half_track * moved.turn / moved.span

    def _compare(self, wanted: Command, got: Command, doubt: Command, span: float) -> _Finding:
        """`doubt` is how far noise may have moved `got`."""
        size = abs(wanted[0]) + abs(wanted[1])
        standing = all(abs(have) < most + 0.1 * size for have, most in zip(got, doubt))
        if standing and max(abs(want) - 1.5 * most for want, most in zip(wanted, doubt)) > _CLEARLY:
            axis = int(abs(wanted[1]) > abs(wanted[0]))
            text = (
                f"told to {_WORDS[axis][wanted[axis] < 0.0]}, the odometry does not move: "
                "check the wheels, the motors' power, the odometry and that the base gets cmd_vel"
            )
            return _Finding(span, 0.0, True, text)
        for axis, (want, have) in enumerate(zip(wanted, got)):
            coupling = 0.15 * abs(wanted[1 - axis])
            least = max(_CLEARLY, doubt[axis]) + coupling
            if want * have < 0.0 and min(abs(want), abs(have)) > least:
                words = _WORDS[axis]
                text = f"told to {words[want < 0.0]}, the odometry {words[2 + (have < 0.0)]}"
                return _Finding(span, 1.6, False, text)
        for axis, (want, have) in enumerate(zip(wanted, got)):
            share = 0.4 * max(abs(want), abs(have)) + 0.15 * abs(wanted[1 - axis])
            allowed = max(_SLACK, 1.5 * doubt[axis]) + share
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
