"""Notice when a robot has stopped getting anywhere."""

from math import hypot, inf

from ..geometry import Pose, wrap

# Each is a little more than the odometry's noise can feign:
_NEARER = 0.005  # m
_BETTER = 0.02  # rad, or units of h
_MOVED = 0.05  # m or rad
_GRACE = 0.2  # s from an uncertain pose until a stall, in which the supervisor may name the cause


class ProgressChecker:
    """Only a new best distance or angle counts, so a robot that circles or rocks makes none."""

    def __init__(self) -> None:
        self.waited = 0.0
        """Seconds of waiting since the robot was last nearer than ever."""
        self.moved = False
        """Whether the robot has moved at all since the last progress."""
        self._idle = 0.0  # s of driving since then
        self._progressed_at: Pose | None = None
        self._last_distance = inf
        self._least_distance = inf  # these two begin anew if the distance jumps
        self._least_angle = inf
        self._nearest_ever = inf

    def note(self, dt: float, waiting: bool, pose: Pose, distance: float, angle: float) -> None:
        """Take in the measured pose, the `distance` left, and the `angle` to turn or else `−h`."""
        if waiting:
            self.waited += dt
        if distance < self._nearest_ever - _MOVED:
            self._nearest_ever = distance
            self.waited = 0.0
        jumped = distance > self._last_distance + _MOVED  # carried off, or a longer path is new
        if jumped or (waiting and distance > self._least_distance + _MOVED):  # or it has dodged
            self._least_distance = distance
            self._least_angle = inf
        self._last_distance = distance
        if self._least_distance == inf:
            self._least_distance = distance
        if self._least_angle == inf:
            self._least_angle = angle

        before = self._progressed_at = self._progressed_at or pose
        shift = hypot(pose[0] - before[0], pose[1] - before[1])
        turn = abs(wrap(pose[2] - before[2]))
        if distance < self._least_distance - _NEARER and shift > _NEARER:
            self._least_distance = distance
            self._least_angle = inf
        elif angle < self._least_angle - _BETTER and turn > _BETTER:
            self._least_angle = angle
        else:
            self._idle += 0.0 if waiting else dt
            self.moved = self.moved or max(shift, turn) > _MOVED
            return
        self._idle = 0.0
        self.moved = False
        self._progressed_at = pose

    def has_stalled(self, timeout: float, certain: bool) -> bool:
        """Tell whether the last progress is over `timeout` seconds old, by a `certain` pose."""
        if not certain:
            self._idle = min(self._idle, timeout - _GRACE)
        return self._idle > timeout
