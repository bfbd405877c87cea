"""The parameters of the simulated world."""

from dataclasses import dataclass
from math import inf

from .._errors import WclfError
from .fields import FAR, Group, flag, number, numbers, text, texts
from .footprint import parse_points

MAX_WALKERS = 100
MAX_BOXES = 1000
_LONGEST_ROUTE = 10_000  # characters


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
    boxes: tuple[float, ...] = numbers("world.boxes", (),
        "Obstacles with a height: x, y, length, width, yaw, bottom, top of each in turn.",
        "m, rad", -FAR, FAR)
    lidar_height: float = number("simulator.scan_height", 0.19, "m", 0, 10,
        "The lidar sees the boxes that reach through this height.")
    robot_height: float = number("simulator.robot_height", 0.35, "m", 0.01, 10,
        "The robot passes under the boxes that begin above this height.")
    map: str = text("world.map", "",
        "A map_server YAML file. A relative path starts at the parameter file that gives it.")
    movers: tuple[float, ...] = numbers("world.movers", (),
        "Moving discs: x, y, radius, vx, vy of each in turn.", "m, m/s", -FAR, FAR)
    mover_times: tuple[float, ...] = numbers("world.mover_times", (),
        "When each mover sets off, and for how long it moves. Empty: at once, and for ever.",
        "s", 0, inf)
    movers_pace: bool = flag("world.movers_pace", False,
        "Each mover turns round whenever it has moved for its time.")
    walkers: tuple[str, ...] = texts("world.walkers", (),
        "People on two legs: the waypoints of each, as [[x, y], [x, y], ...].")
    walker_speeds: tuple[float, ...] = numbers("world.walker_speeds", (1.0,),
        "One speed for all walkers, or one for each.", "m/s", 0.01, 10)
    walker_starts: tuple[float, ...] = numbers("world.walker_starts", (0.0,),
        "When they set off, likewise.", "s", 0, FAR)
    walkers_repeat: bool = flag("world.walkers_repeat", False,
        "Each walker goes there and back for ever.")
    walkers_make_way: bool = flag("world.walkers_make_way", False,
        "Walkers avoid the robot, the walls and each other.")
    walks: str = text("world.walks", "",
        "A file of recorded walks. A relative path starts at the parameter file that gives it.")
    walks_frame_rate: float = number("world.walks_frame_rate", 25.0, "Hz", 0.001, 1e9,
        "Frames per second in that file.")
    walks_skip: float = number("world.walks_skip", 0.0, "s", 0, FAR,
        "Time from its first frame to the start of the run.")

    def routes(self) -> list[list[complex]]:
        """Return each walker's waypoints."""
        if len(self.walkers) > MAX_WALKERS:
            raise WclfError(f"world.walkers has more than the limit of {MAX_WALKERS} walkers")
        routes = []
        for index, route in enumerate(self.walkers, 1):
            name = f"walker {index} of world.walkers"
            if len(route) > _LONGEST_ROUTE:
                raise WclfError(f"{name} is longer than {_LONGEST_ROUTE:,} characters")
            if not (points := parse_points(route)):
                raise WclfError(f'{name} must be a list of [x, y] pairs: "[[0, 1], [2, 1]]"')
            if any(max(abs(point.real), abs(point.imag)) > FAR for point in points):
                raise WclfError(f"{name} has a waypoint over {FAR:g} m away")
            routes.append(points)
        return routes

    def check(self) -> None:
        """Refuse lists that do not divide into whole obstacles."""
        for name, item, values, fields in (
            ("discs", "disc", self.discs, ("x", "y", "radius")),
            ("walls", "wall", self.walls, ("x1", "y1", "x2", "y2")),
            ("glass", "pane", self.glass, ("x1", "y1", "x2", "y2")),
            ("boxes", "box", self.boxes, ("x", "y", "length", "width", "yaw", "bottom", "top")),
            ("movers", "mover", self.movers, ("x", "y", "radius", "vx", "vy")),
        ):
            if len(values) % len(fields):
                raise WclfError(
                    f"world.{name} needs {len(fields)} numbers a {item}: {', '.join(fields)}"
                )
            if "radius" in fields and min(values[2 :: len(fields)], default=1.0) <= 0.0:
                raise WclfError(f"world.{name} has a radius of 0 or less")
        if len(self.boxes) > 7 * MAX_BOXES:
            raise WclfError(f"world.boxes has more than the limit of {MAX_BOXES} boxes")
        for start in range(0, len(self.boxes), 7):
            _, _, length, width, _, bottom, top = self.boxes[start : start + 7]
            if min(length, width, top - bottom) <= 0.0:
                raise WclfError(f"box {start // 7 + 1} of world.boxes has a side of 0 or less")
        if len(self.mover_times) not in (0, 2 * len(self.movers) // 5):
            raise WclfError("world.mover_times needs 2 numbers for each mover: start, duration")
        walkers = len(self.routes())
        for name, values in ("speeds", self.walker_speeds), ("starts", self.walker_starts):
            if len(values) not in (1, walkers):
                raise WclfError(f"world.walker_{name} needs one number, or one for each walker")
