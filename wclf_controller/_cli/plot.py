"""`wclf plot`."""

from argparse import Namespace

from .._parameters.files import find_config, load
from .._plots.run_plot import plot_run
from .._simulation.csv_file import read_run
from .outputs import check_own, check_plot, input_files


def run(a: Namespace) -> bool:
    """Draw a stored run."""
    stored = read_run(a.csv)
    path = a.plot or a.csv.with_suffix(".png")
    files = [find_config(name) for name in a.params]
    goal = {"simulator.goal": a.goal} if a.goal else {}
    settings = load(*files, overrides=goal)
    check_plot(path, a.csv, *input_files(files, settings), of_run=True)
    if not a.plot:
        check_own(path, "--plot")
    plot_run(stored, path, settings if files or goal else None)
    last = ", ".join(f"{name} = {value:.6g}" for name, value in zip(stored.names, stored.x[-1]))
    print(f"{len(stored.modes)} rows up to {stored.t[-1]:g} s, ending at {last}; drawn in {path}")
    return True
