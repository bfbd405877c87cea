"""Guarded teleop: the operator's command is the cost, under the same limits and safety rows."""

from collections.abc import Sequence
from math import inf

from ..._method.law import Step
from ..._method.pair import Lie, Pair
from ..._qp.problem import Vector
from ..base.base_model import BaseModel
from ..geometry import STOP, Command, Pose
from ..localisation.clock import StampClock
from ..state import RobotMode
from ..world.world import World
from .steering import Steering


class _NoGoal(Pair):
    """`V` is 0 everywhere and there is no barrier, so the law adds no row that can bind."""

    def evaluate(self, x: Vector) -> tuple[Lie, float, Sequence[Lie]]:
        return (0.0, 0.0, (0.0, 0.0)), 0.0, ()


class Teleop:
    """The newest command of an operator, and when it came."""

    def __init__(self) -> None:
        self.wanted = STOP
        self.arrival = -inf
        self.locked = False
        """After any halt but silence, commands are ignored until the operator lets go."""

    def hear(self, command: Command, now: float, timeout: float) -> None:
        """Take in a command. A zero, or one after a silence, counts as letting go."""
        if command == STOP or now - self.arrival > timeout:
            self.locked = False
        self.wanted = command
        self.arrival = now


def guarded(
    wanted: Command,
    pose: Pose,
    clock: StampClock,
    base_model: BaseModel,
    steering: Steering,
    world: World,
) -> Step:
    """Return the allowed command nearest to the `wanted` one.

    The QP is in commands, not in motions, so a command that breaks no row passes as it is.
    """
    steering.prepare(clock.time, clock.step, pose, world)
    limits = base_model.command_limits
    problem = limits.problem(limits.admit(wanted), 0, base_model.command, clock.step)
    step = steering.solve(_NoGoal(), (), problem, in_commands=True)
    return step._replace(mode=RobotMode.TELEOP)
