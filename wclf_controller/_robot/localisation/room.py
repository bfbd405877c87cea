"""The room's frame, in which the goal and the world stand still while the odometry drifts."""

from collections import deque
from math import exp, hypot

from ..base.noise import Noise
from ..geometry import ORIGIN, Pose, clip, compose, inverse, position, wrap

_BLENDING = 0.3  # s in which a robot that moves takes up a correction
_AVERAGING = 2.0  # s, likewise, for one that has stood for long
_STANDING = 0.01  # m and rad within which the wheels count as standing
_SCANS = 25  # from which the scatter of the matches is found
_SCATTERS = 3.3  # times their lower quartile, which few exceed; a spell of slip leaves that alone
_MOST_DOUBT = 0.02  # m and rad; matches that scatter more show slip, not noise


class Room:
    """The wheels' pose is smooth, and a matched one is true. This blends the two.

    Only what lies within the matches' own scatter is blended in. Anything more counts at once.
    """

    def __init__(self) -> None:
        self.odometry = ORIGIN
        """The odometry frame's pose in the room, to steer by."""
        self.doubt = Noise(0.0, 0.0)
        """The metres and radians by which the robot's pose in the room may be off."""
        self._matched = ORIGIN
        self._steps: deque[tuple[float, float]] = deque(maxlen=_SCANS)
        self._stands_at, self._stood = ORIGIN, 0.0

    def correct(self, odometry: Pose, wheels: Pose, shift: float, turn: float) -> None:
        """Take in a match, which has moved the robot at `wheels` by `shift` and `turn`."""
        self._matched = odometry
        self._steps.append((abs(shift), abs(turn)))
        quartiles = (sorted(each)[len(each) // 4] for each in zip(*self._steps))
        self.doubt = Noise(*(min(_SCATTERS * each, _MOST_DOUBT) for each in quartiles))
        self.locate(wheels, 0.0)

    def locate(self, wheels: Pose, dt: float) -> Pose:
        """Return the pose in the room, for the wheels' next one."""
        if self.odometry == self._matched:
            return compose(self.odometry, wheels)
        self._stood += dt
        moved = abs(position(wheels) - position(self._stands_at))
        if hypot(moved, wrap(wheels[2] - self._stands_at[2])) > _STANDING:
            self._stands_at, self._stood = wheels, 0.0
        kept = exp(-dt / min(_BLENDING + self._stood, _AVERAGING))

        old, new = compose(self.odometry, wheels), compose(self._matched, wheels)
        shift = position(old) - position(new)
        shift *= min(kept, self.doubt.position / (abs(shift) or 1.0))
        turn = clip(kept * wrap(old[2] - new[2]), -self.doubt.yaw, self.doubt.yaw)
        pose = new[0] + shift.real, new[1] + shift.imag, wrap(new[2] + turn)
        self.odometry = compose(pose, inverse(wheels))
        return pose
