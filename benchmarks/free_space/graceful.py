"""Park and Kuipers' law with Nav2's Jazzy defaults: our implementation, not Nav2 itself.

It replaces the driving phase alone. The pose prediction, the turn profile, the learned base,
the final turn and the settling are those of our own controller, and so are the limits.
"""

from math import atan, atan2, hypot, sin

from wclf_controller._method.law import Step
from wclf_controller._robot.control.approach import Approach, ApproachInput
from wclf_controller._robot.control.pairs import Heading
from wclf_controller._robot.geometry import STOP, Pose, wrap

_K_PHI = 2.0
_K_DELTA = 1.0
_BETA = 0.4
_LAMBDA = 2.0
_MIN_SPEED = 0.1
_TURN_FIRST = 0.75  # rad of bearing error above which Nav2 begins with a turn in place


class Graceful(Approach):
    """With the slowdown radius that Nav2 uses for navigation."""

    slowdown = 1.5

    def restart(self) -> None:
        super().restart()
        self._turning = True

    def drive(self, now: ApproachInput, x: Pose) -> Step:
        limits = self._base_model.limits
        last = self._base_model.motion
        law = self._steering.law
        r = hypot(x[0], x[1])
        phi = atan2(x[1], -x[0])
        delta = wrap(x[2] + phi)
        allowed = limits.problem(STOP, 1, last, now.dt)
        self._turning = self._turning and abs(delta) > _TURN_FIRST
        if self._turning:
            turn = law.step(Heading(limits), (0.0, 0.0, delta), allowed)
            return Step(turn.u, r * r, -abs(delta), "turn", "strict")

        pull = 1.0 + _K_PHI / (1.0 + (_K_PHI * phi) ** 2)
        curvature = -(_K_DELTA * (delta - atan(-_K_PHI * phi)) + pull * sin(delta)) / r
        v = limits.v_max * min(1.0 / (1.0 + _BETA * abs(curvature) ** _LAMBDA), r / self.slowdown)
        v = max(_MIN_SPEED, v)
        w = max(-limits.w_max, min(limits.w_max, curvature * v))
        v = w / curvature if curvature else v
        # Slow down along the same arc for the wheels; then take the nearest reachable command.
        u = law.hard(allowed._replace(target=limits.admit((v, w))), [])
        # A negative h ends the drive as early as it does for a robot outside the cone.
        return Step(u or last, r * r, -1e-9, "graceful", "strict")


class GracefulDocking(Graceful):
    """With the slowdown radius that Nav2 uses for docking."""

    slowdown = 0.25
