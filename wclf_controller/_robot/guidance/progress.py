"""Notice when a robot has stopped getting anywhere."""

from math import hypot, inf

from ..geometry import Pose

_NEARER = 0.005  # m
_BETTER = 0.02  # rad, or units of h
_MOVED = 0.05  # m


class Progress:
    """Counts records rather than motion, so that a robot circling or rocking makes none."""

    def __init__(self) -> None:
        self._idle = 0.0
        self._nearest = self._least_off = self._distance = inf
        self._anchor: Pose | None = None

    def idle_for(self, dt: float, pose: Pose, distance: float, off: float, detour: bool) -> float:
        """Return the driving time since `distance` or the heading error `off` last set a record.

        On a `detour`, whose length has a limit of its own, covering ground counts too.
        """
        anchor = self._anchor or pose
        if distance > self._distance + _MOVED:  # carried off, or the goal jumped
            self._nearest = distance
        self._distance = distance
        moved = detour and hypot(pose[0] - anchor[0], pose[1] - anchor[1]) > _MOVED
        if moved or distance < self._nearest - _NEARER:
            self._idle, self._nearest, self._least_off, self._anchor = 0.0, distance, inf, pose
        elif off < self._least_off - _BETTER:
            self._idle, self._least_off = 0.0, off
        else:
            self._idle += dt
        return self._idle
