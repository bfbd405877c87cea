"""The parameters of the simulated world."""

from dataclasses import dataclass

from .fields import FAR, Group, numbers


# fmt: off
@dataclass(frozen=True)
class WorldSettings:
    """What stands in the simulated robot's way."""

    group = Group("Simulated world", ("simulator",))
    discs: tuple[float, ...] = numbers("world.discs", (),
        "Round obstacles: x, y, radius of each in turn.", "m", -FAR, FAR)
    walls: tuple[float, ...] = numbers("world.walls", (),
        "Walls: x1, y1, x2, y2 of each in turn.", "m", -FAR, FAR)
