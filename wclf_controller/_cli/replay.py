"""`wclf replay`."""

import json
import os
import sys
from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .._errors import WclfError
from .._parameters.fields import typed
from .._parameters.files import find_config, load, read_values
from .._parameters.robot import RobotSettings
from .._parameters.settings import is_robot
from .._parameters.writer import file_text
from .._writing import write_file
from .outputs import check_output, check_plot, input_files
from .progress import ProgressLine

_BAR = 30  # characters


def run(a: Namespace) -> bool:
    """Report what the controller makes of a recording, and write what was asked for."""
    files = [find_config(name) for name in (a.robot, *a.params)]
    values = load(*files)
    if not is_robot(values):
        raise WclfError(f"--robot {a.robot} describes an own system, but a replay needs a robot")
    settings = typed(RobotSettings, values)
    check_output(a.out)
    if a.out and os.path.lexists(a.out):
        raise WclfError(f"{a.out} exists, and is never overwritten: name another file")
    check_plot(a.plot, a.out, a.bag, *input_files(files, values), of_run=True)
    if not (find_spec("rosbags") and find_spec("mcap")):
        raise WclfError(
            "reading a bag needs the libraries rosbags and mcap: run make setup, or in the clone "
            "pip install '.[replay]'"
        )
    from .._replay.bag.topics import Names
    from .._replay.run import replay

    line = ProgressLine()
    try:
        names = Names(a.odom, a.cmd_vel, a.scan)
        report = replay(a.bag, settings, names, lambda stage, done: line.show(stage, _bar(done)))
    finally:
        line.clear()
    for warning in report.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if a.out:
        own = {name: value for file in files[1:] for name, value in read_values(file).items()}
        _write(a.out, own | report.parameters, settings)
    print(json.dumps(report.as_json(), indent=2) if a.json else report.as_text())
    if a.plot:
        from .._plots.replay_plot import plot_replay

        plot_replay(report.trace, report.halts, settings.body, a.plot)
    return not report.halts


def _bar(done: float) -> str:
    return f"[{'#' * round(_BAR * done):<{_BAR}}] {done:.0%}"


def _write(path: Path, values: dict[str, Any], settings: RobotSettings) -> None:
    comment = "From wclf replay. It goes on top of the robot's file."
    if not values:
        comment += " Nothing has to change; ROS refuses a file without a value."
        values = {"robot.wheel_separation": settings.body.wheel_separation}
    write_file(path, file_text(values, comment).encode())
    print(f"written to {path}", file=sys.stderr)
