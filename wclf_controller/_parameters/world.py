"""The parameters of the simulated world."""

from dataclasses import dataclass
from math import inf

from .._errors import WclfError
from .fields import FAR, Group, flag, number, numbers, text


# fmt: off
@dataclass(frozen=True)
class WorldSettings:
    """What stands in the simulated robot's way."""

    group = Group("Simulated world", ("simulator",))
    discs: tuple[float, ...] = numbers("world.discs", (),
        "Round obstacles: x, y, radius of each in turn.", "m", -FAR, FAR)
    walls: tuple[float, ...] = numbers("world.walls", (),
        "Walls: x1, y1, x2, y2 of each in turn.", "m", -FAR, FAR)
    glass: tuple[float, ...] = numbers("world.glass", (),
        "Panes of glass: x1, y1, x2, y2 of each in turn.", "m", -FAR, FAR)
    glass_angle: float = number("world.glass_angle", 0.087, "rad", 0, 1.57,
        "Glass returns only the beams within this angle of its normal.")
    map: str = text("world.map", "",
        "A map_server YAML file. A relative path starts at the parameter file that gives it.")
    movers: tuple[float, ...] = numbers("world.movers", (),
        "Moving discs: x, y, radius, vx, vy of each in turn.", "m, m/s", -FAR, FAR)
    mover_times: tuple[float, ...] = numbers("world.mover_times", (),
        "When each mover sets off, and for how long it moves. Empty: at once, and for ever.",
        "s", 0, inf)
    movers_pace: bool = flag("world.movers_pace", False,
        "Each mover turns round whenever it has moved for its time.")

    def check(self) -> None:
        """Refuse lists that do not divide into whole obstacles."""
        for name, item, values, fields in (
            ("discs", "disc", self.discs, ("x", "y", "radius")),
            ("walls", "wall", self.walls, ("x1", "y1", "x2", "y2")),
            ("glass", "pane", self.glass, ("x1", "y1", "x2", "y2")),
            ("movers", "mover", self.movers, ("x", "y", "radius", "vx", "vy")),
        ):
            if len(values) % len(fields):
                raise WclfError(
                    f"world.{name} needs {len(fields)} numbers a {item}: {', '.join(fields)}"
                )
            if "radius" in fields and min(values[2 :: len(fields)], default=1.0) <= 0.0:
                raise WclfError(f"world.{name} has a radius of 0 or less")
        if len(self.mover_times) not in (0, 2 * len(self.movers) // 5):
            raise WclfError("world.mover_times needs 2 numbers for each mover: start, duration")
