"""Parse the command line, and turn errors into messages and exit codes."""

import argparse
import os
import re
import sys
from importlib import import_module
from math import inf, isfinite
from pathlib import Path

from .._errors import WclfError
from .._parameters.table import SPECS
from .._version import VERSION

_CONFIG = "a parameter file, or the name of a shipped one such as pendulum"
_RUN_PLOT = "a picture, or with .gif an animation"


def _number(text: str) -> float:
    try:
        if isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a finite number, such as -0.5")


def _positive(text: str) -> float:
    if (value := _number(text)) > 0.0:
        return value
    raise argparse.ArgumentTypeError(f"{text} is not above zero")


def _names_a_route(words: list[str]) -> bool:
    """Tell `goto ROUTE` from `goto X Y YAW`: it has one word that belongs to no option."""
    takes_value = [
        w.startswith("--") and "=" not in w and not "--path".startswith(w) for w in words
    ]
    free = [w for w, taken in zip(words[1:], takes_value) if not (taken or w.startswith("--"))]
    return len(free) == 1 and not re.fullmatch(r"[-+.,\d ]+|-h", free[0])


def _parser(route: bool = False) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="wclf",
        description="Stabilisation with a weak CLF and a nonsmooth barrier.",
        epilog="Exit codes: 0 success, 1 ran but did not succeed, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"wclf {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, text: str, config: bool = False) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=text, description=text)
        # argparse would take -1e-3 for an option.
        sub._negative_number_matcher = re.compile(r"-(\d|\.\d)")
        if config:
            sub.add_argument("config", metavar="CONFIG", help=_CONFIG)
            sub.add_argument("--params", action="append", default=[], metavar="FILE",
                             help="a file whose values go on top of CONFIG")  # fmt: skip
        return sub

    sub = command("demo", "drive a simulated TurtleBot past obstacles, over real DDS")
    sub.add_argument("--scene", choices=("obstacle_course", "flat"), default="obstacle_course",
                     help="flat: from room to room, while a person crosses")  # fmt: skip
    sub.add_argument("--plot", type=Path, metavar="FILE",
                     help=f"{_RUN_PLOT}; default: wclf_demo.png")  # fmt: skip

    sub = command("simulate", "run the closed loop without ROS", config=True)
    sub.add_argument("--start", type=_number, nargs="+", metavar="X", help="the initial state")
    sub.add_argument("--goal", type=_number, nargs=3, metavar=("X", "Y", "YAW"), help="for a robot")
    sub.add_argument("--duration", type=_positive, metavar="S")
    sub.add_argument("--law", choices=SPECS["law"].choices)
    sub.add_argument("--csv", type=Path, metavar="FILE", help="write the run; - is standard output")
    sub.add_argument("--plot", type=Path, metavar="FILE", help=_RUN_PLOT)

    sub = command("paper", "redraw the paper's figures and print a table of outcomes")
    sub.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="default: out")

    sub = command("check", "search for states at which a WCLF and a barrier fail", config=True)
    sub.add_argument("--json", action="store_true", help="print the report as JSON")
    sub.add_argument("--prove", action="store_true", help="prove it, by interval arithmetic")
    sub.add_argument("--time-limit", type=_positive, metavar="S", help="of the proof; default: 60")
    sub.add_argument("--no-barrier", action="store_true", help="show where V alone fails")
    sub.add_argument("--seed", type=int, default=0)
    sub.add_argument("--plot", type=Path, metavar="FILE")
    sub.add_argument("--slice", nargs=2, metavar="STATE", help="the two states to plot")
    sub.add_argument("--at", type=_number, nargs="+", metavar="X",
                     help="a state on the plotted plane; default: the worst found")  # fmt: skip

    sub = command("design", "find a barrier for an own system and its V", config=True)
    sub.add_argument("--out", type=Path, required=True, metavar="FILE", help="CONFIG and a barrier")
    sub.add_argument("--seed", type=int, default=0)
    sub.add_argument("--time-limit", type=_positive, metavar="S", help="default: 110")

    sub = command("goto", "send a goal or a route to a running controller; Ctrl-C cancels it")
    if route:
        sub.add_argument("route", type=Path, metavar="ROUTE", help="a YAML or CSV file of poses")
        sub.add_argument("--path", action="store_true",
                         help="keep to the line through the poses, without stopping")  # fmt: skip
    else:
        sub.epilog = "For a YAML or CSV file of poses: wclf goto ROUTE [--path] [options]"
        for name, unit in (("x", "m"), ("y", "m"), ("yaw", "rad")):
            sub.add_argument(name, type=_number, metavar=name.upper(), help=unit)
    sub.add_argument("--frame", default="", help="default: the file's, or that of the odometry")
    sub.add_argument("--namespace", default="")
    sub.add_argument("--wait", type=_positive, default=10.0, metavar="S", help="for a controller")
    sub.add_argument("--timeout", type=_positive, default=inf, metavar="S", help="then cancel")

    sub = command("replay", "report what the controller makes of a robot's recording")
    sub.add_argument("bag", type=Path, metavar="BAG",
                     help="a rosbag2 folder, or one .mcap, .db3 or ROS 1 .bag file")  # fmt: skip
    sub.add_argument("--robot", required=True, metavar="NAME",
                     help="a shipped robot, such as turtlebot4, or its file")  # fmt: skip
    sub.add_argument("--params", action="append", default=[], metavar="FILE",
                     help="a file whose values go on top of the robot's")  # fmt: skip
    sub.add_argument("--json", action="store_true", help="print the report as JSON")
    sub.add_argument("--plot", type=Path, metavar="FILE", help=_RUN_PLOT)
    sub.add_argument("--out", type=Path, metavar="FILE", help="a new file for the parameters")
    sub.add_argument("--odom", default="", metavar="TOPIC", help="where several topics fit")
    for flag in "--cmd-vel", "--scan":
        sub.add_argument(flag, default="", metavar="TOPIC", help="likewise; none leaves it out")

    sub = command("plot", "draw a run from its CSV file")
    sub.add_argument("csv", type=Path, metavar="CSV")
    sub.add_argument("--plot", type=Path, metavar="FILE",
                     help=f"{_RUN_PLOT}; default: the CSV's name, as .png")  # fmt: skip
    sub.add_argument("--params", action="append", default=[], metavar="FILE",
                     help="a robot's or a world's file, to draw them too")  # fmt: skip
    sub.add_argument("--goal", type=_number, nargs=3, metavar=("X", "Y", "YAW"), help="to mark")
    return parser


def main(argv: list[str] | None = None) -> int:
    """Run one subcommand and return the exit code."""
    words = sys.argv[1:] if argv is None else argv
    own = words.index("--ros-args") if "--ros-args" in words else len(words)
    arguments = _parser(_names_a_route(words[:own])).parse_args(words[:own])
    arguments.ros = words[own:]
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny
    try:
        succeeded = import_module(f"{__package__}.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (WclfError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 1
    return 0 if succeeded else 1
