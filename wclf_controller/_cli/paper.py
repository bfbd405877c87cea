"""`wclf paper`."""

from argparse import Namespace
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from .._method.controlled_system import ControlledSystem
from .._parameters.fields import typed
from .._parameters.files import config_directory, load
from .._parameters.method import SystemSettings
from .._parameters.settings import Settings, is_robot
from .._parameters.simulation import RunSettings
from .._plots.paper_plots import plot_portraits, plot_unicycle, plot_values
from .._robot.state import RobotMode
from .._simulation.robot_loop import simulate_robot
from .._simulation.run import Run, entry_time
from .._simulation.system_loop import reach_time, simulate_system
from .._writing import SIGNATURE, write_file
from .outputs import check_output, check_own
from .progress import ProgressLine

_LAWS = ("wclf", "switching", "relaxed")
_AXES = {
    "paper_warmup": ("$x_1$", "$x_2$"),
    "polynomial": ("$x_1$", "$x_2$"),
    "pendulum": (r"$\theta$ (rad)", r"$\dot\theta$ (rad/s)"),
}
_EXAMPLES = (*_AXES, "paper_unicycle")
_ROW = "{:<15} {:<10} {:<22} {:<10} {:>8} {:>8} {:>9}  {}"


class _Study:
    """Runs the examples, and keeps the table."""

    def __init__(self) -> None:
        self.progress = ProgressLine()
        header = "example", "law", "start", "outcome", "in C (s)", "goal (s)", "peak |u|", "failure"
        self.table = [_ROW.format(*header)]
        self.ok = True

    def runs(
        self, name: str, s: Settings, laws: Sequence[str], controlled: ControlledSystem | None
    ) -> dict[str, list[Run]]:
        starts = np.reshape(s["paper.starts"], (-1, 3 if controlled is None else 2)).tolist()
        runs: dict[str, list[Run]] = {law: [] for law in laws}
        for law in laws:
            for number, start in enumerate(starts, 1):
                self.progress.show(name, f"{law}, start {number} of {len(starts)}")
                settings = {**s, "law": law, "simulator.start": start}
                if controlled is None:
                    run = simulate_robot(settings)
                    reached = (
                        run.t[run.modes.index(RobotMode.ALIGN)]
                        if RobotMode.ALIGN in run.modes
                        else None
                    )
                else:
                    under_law = ControlledSystem(typed(SystemSettings, settings), controlled.model)
                    run = simulate_system(under_law, typed(RunSettings, settings))
                    reached = reach_time(run, controlled)
                self._add(name, law, run, reached)
                runs[law].append(run)
        return runs

    def _add(self, name: str, law: str, run: Run, reached: float | None) -> None:
        self.ok &= run.ok or law == "wclf"
        start = "(" + ", ".join(f"{entry:.3g}" for entry in run.x[0]) + ")"
        times = ("-" if time is None else f"{time:.2f}" for time in (entry_time(run), reached))
        failure = "" if run.ok else f"{run.t[-1]:.2f} s: {run.reason.split(';')[0]}"
        outcome, peak = run.outcome if run.ok else "failed", f"{np.abs(run.u).max():.2f}"
        self.table.append(_ROW.format(name, law, start, outcome, *times, peak, failure).rstrip())


def run(a: Namespace) -> bool:
    """Succeeds if every run converges, except under the `wclf` law, which is meant to fail."""
    a.out.mkdir(parents=True, exist_ok=True)
    study, outcomes = _Study(), a.out / "outcomes.txt"
    figures = {
        name: [a.out / f"{name}.{suffix}" for suffix in ("png", "pdf")]
        for name in (*_EXAMPLES, "paper_warmup_values")
    }
    for path in (*chain(*figures.values()), outcomes):
        check_output(path)
        check_own(path, "--out", study.table[0] if path is outcomes else SIGNATURE)

    def paths(name: str) -> list[Path]:
        study.progress.show(name, "drawing")
        return figures[name]

    for name in _EXAMPLES:
        s = load(config_directory() / f"{name}.yaml")
        if is_robot(s):
            runs = study.runs(name, s, _LAWS[:2], None)
            plot_unicycle(runs, s["goal.xy_tolerance"], paths(name))
            continue
        controlled = ControlledSystem(typed(SystemSettings, s))
        runs = study.runs(name, s, _LAWS, controlled)
        plot_portraits(runs, controlled.pair, _AXES[name], paths(name))
        if name == "paper_warmup":
            plot_values(runs["switching"][0], 10.0, paths(f"{name}_values"))
    study.progress.clear()
    table = "\n".join(study.table) + "\n"
    write_file(outcomes, table.encode())
    print(f"{table}\nfigures (PNG and PDF) and this table are in {a.out}")
    return study.ok
