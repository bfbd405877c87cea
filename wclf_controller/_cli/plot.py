"""`wclf plot`."""

from argparse import Namespace

from .._parameters.files import find_config, load
from .._plots.run_plot import plot_run
from .._simulation.csv_file import read_run
from .output import check_plot


def run(a: Namespace) -> bool:
    """Draw a stored run."""
    stored = read_run(a.csv)
    path = a.plot or a.csv.with_suffix(".png")
    files = [find_config(name) for name in a.params]
    check_plot(path, a.csv, *files, of_run=True)
    goal = {"simulator.goal": a.goal} if a.goal else {}
    plot_run(stored, path, load(*files, overrides=goal) if files or goal else None)
    last = ", ".join(f"{name} = {value:.6g}" for name, value in zip(stored.names, stored.x[-1]))
    print(f"{len(stored.modes)} rows up to {stored.t[-1]:g} s, ending at {last}; drawn in {path}")
    return True
