"""Notice a base that contradicts its commands."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from ..geometry import Command, Movement, clip
from ..state import Halt, HaltKind
from .learning.learner import STRONG, sliding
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
_WHEELS = {"left": -1.0, "right": 1.0}
_WORDS = (
    ("drive forward", "back up", "runs forward", "runs backward"),
    ("turn left", "turn right", "turns left", "turns right"),
)


class _Finding(NamedTuple):
    span: float
    weight: float
    text: str


class _Speeds(NamedTuple):
    """Each is half the sum and half the difference of the wheels' speeds."""

    wanted: Command
    got: Command
    blur: Command
    """How far noise may have moved `got`."""

    def still(self, share: float = 1.0) -> bool:
        """`share` is what a slowdown lets through."""
        creep = min(_STANDING * share * sum(map(abs, self.wanted)), _SLACK)
        return all(abs(have) < most + creep for have, most in zip(self.got, self.blur))

    @property
    def told_to_move(self) -> bool:
        return max(abs(w) - _SURELY * most for w, most in zip(self.wanted, self.blur)) > _CLEARLY

    def excess(self, axis: int) -> float:
        """A slowdown after the controller may give any speed between the wanted one and none."""
        want, have = self.wanted[axis], self.got[axis]
        return abs(have - clip(have, min(want, 0.0), max(want, 0.0)))


class OdometryMonitor:
    """Compares the odometry with what the learned model expects, in speed and in turn rate."""

    def __init__(self, half_track: float) -> None:
        self.held_wheel = ""
        """One that stood against its command while the other turned, and has not moved since."""
        self._half_track = half_track
        self._samples: deque[tuple[Movement, Movement]] = deque(maxlen=_WINDOW)
        self._findings: deque[_Finding] = deque()
        self._standing: list[tuple[Movement, Movement]] = []

    @property
    def satisfied(self) -> bool:
        """Whether the last seconds have shown no disagreement at all."""
        return not any(finding.text for finding in self._findings)

    def check(
        self, expected: Movement, seen: Movement, noise: Noise, stall_timeout: float, share: float
    ) -> Halt | None:
        """Take in one sample, and return why the robot has to stop, if it has."""
        if seen.span > _LONG_SAMPLE:
            self._samples.clear()
        self._samples.append((expected, seen))
        speeds, real = self._speeds(self._samples, noise)
        self._watch_wheels(speeds)
        if sliding(real) / real.span > _SURELY * _SLACK + speeds.blur[0]:
            weight, text = (
                1.0,
                "the odometry slides sideways: the robot is pushed, or its frame is turned",
            )
        else:
            weight, text = self._compare(speeds)
        findings = self._findings
        findings.append(_Finding(seen.span, weight, text))
        while sum(old.span for old in findings) > _MEMORY:
            findings.popleft()

        self._standing = [*self._standing, (expected, seen)] if text and not weight else []
        if sum(old.span for _, old in self._standing) > _STANDING_SHARE * stall_timeout:
            if self._speeds(self._standing[1:] or self._standing, noise)[0].still(share):
                return Halt(HaltKind.STALLED, text)
            self._standing = []  # it creeps, by less than the noise of a few samples
        if weight and sum(old.weight * old.span for old in findings) > _TIMEOUT:
            gravest = max(reversed(findings), key=lambda old: old.weight).text
            return Halt(HaltKind.ABORTED, text if self.held_wheel else gravest)
        return None

    def _speeds(
        self, samples: Iterable[tuple[Movement, Movement]], noise: Noise
    ) -> tuple[_Speeds, Movement]:
        """Return the mean speeds, and all that the odometry has moved."""
        model, real = (Movement(*map(sum, zip(*group))) for group in zip(*samples))
        blur = Movement(real.span, _SIGMAS * noise.position, 0.0, _SIGMAS * noise.yaw)
        pairs = (
            (m.ahead / m.span, self._half_track * m.turn / m.span) for m in (model, real, blur)
        )
        return _Speeds(*pairs), real

    def _watch_wheels(self, speeds: _Speeds) -> None:
        wanted, got, blur = speeds
        unexplained = max(speeds.excess(0), speeds.excess(1)) > _CLEARLY + sum(blur)
        for wheel, side in _WHEELS.items():
            own, other = abs(got[0] + side * got[1]), abs(got[0] - side * got[1])
            moves = own - sum(blur) - _STANDING * other
            if moves < 0.0 and unexplained and abs(wanted[0] + side * wanted[1]) > STRONG:
                self.held_wheel = wheel
            elif moves > 0.5 * _CLEARLY and self.held_wheel == wheel:
                self.held_wheel = ""

    def _compare(self, speeds: _Speeds) -> tuple[float, str]:
        """Return the weight of a disagreement, and its text. Standing still has no weight."""
        wanted, got, blur = speeds
        if self.held_wheel and speeds.told_to_move:
            return 1.0, f"a wheel is held: the {self.held_wheel} one stands against its command"
        if speeds.still() and speeds.told_to_move:
            axis = int(abs(wanted[1]) > abs(wanted[0]))
            return 0.0, (
                f"told to {_WORDS[axis][wanted[axis] < 0.0]}, the odometry does not move: "
                "check the wheels, the motors' power, the odometry and that the base gets cmd_vel"
            )
        for axis, (want, have) in enumerate(zip(wanted, got)):
            least = max(_CLEARLY, blur[axis]) + _COUPLING * abs(wanted[1 - axis])
            if want * have < 0.0 and min(abs(want), abs(have)) > least:
                words = _WORDS[axis]
                text = f"told to {words[want < 0.0]}, the odometry {words[2 + (have < 0.0)]}"
                return _REVERSED, text
        for axis, have in enumerate(got):
            share = _GAIN_ERROR * abs(have) + _COUPLING * abs(got[1 - axis])
            if speeds.excess(axis) > max(_SLACK, _SURELY * blur[axis]) + share:
                return 1.0, (
                    f"told to move at {self._in_words(wanted)}, the odometry shows "
                    f"{self._in_words(got)}: a wheel drags, the robot is pushed, "
                    "or something else publishes cmd_vel or odometry"
                )
        return 0.0, ""

    def _in_words(self, speeds: Command) -> str:
        return f"{speeds[0]:.2f} m/s and {speeds[1] / self._half_track:.2f} rad/s"
