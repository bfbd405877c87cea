"""`wclf simulate`."""

import sys
from argparse import Namespace

from .._errors import WclfError
from .._method.controlled_system import ControlledSystem
from .._parameters.fields import typed
from .._parameters.files import find_config, load
from .._parameters.method import SystemSettings
from .._parameters.settings import is_robot
from .._parameters.simulation import RunSettings
from .._simulation.csv_file import run_text
from .._simulation.robot_loop import simulate_robot
from .._simulation.system_loop import simulate_system
from .._writing import write_file
from .outputs import check_output, check_plot, input_files


def run(a: Namespace) -> bool:
    """Run one closed loop, and write what was asked for."""
    files = [find_config(name) for name in (a.config, *a.params)]
    given = {
        "simulator.start": a.start,
        "simulator.goal": a.goal,
        "simulator.duration": a.duration,
        "law": a.law,
    }
    settings = load(*files, overrides={name: value for name, value in given.items() if value})
    if a.goal and not is_robot(settings):
        raise WclfError("--goal is for robots; an own system has system.goal in its file")
    to_stdout = str(a.csv) == "-"
    inputs = input_files(files, settings)
    check_output(None if to_stdout else a.csv, *inputs)
    check_plot(a.plot, a.csv, *inputs, of_run=True)

    controlled = None if is_robot(settings) else ControlledSystem(typed(SystemSettings, settings))
    result = (
        simulate_system(controlled, typed(RunSettings, settings))
        if controlled
        else simulate_robot(settings)
    )
    if to_stdout:
        sys.stdout.write(run_text(result))
    elif a.csv:
        write_file(a.csv, run_text(result).encode())
    if a.plot:
        from .._plots.run_plot import plot_run

        plot_run(result, a.plot, settings, controlled)
    summary = f"{result.outcome} after {result.t[-1]:.2f} s: {result.reason}"
    print(summary, file=sys.stderr if to_stdout else sys.stdout)
    return result.ok
