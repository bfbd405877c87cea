"""`wclf plot`."""

from argparse import Namespace

from .._plots.run_plot import plot_run
from .._simulation.csv_file import read_run
from .output import check_plot


def run(a: Namespace) -> bool:
    """Draw a stored run."""
    stored = read_run(a.csv)
    path = a.plot or a.csv.with_suffix(".png")
    check_plot(path, a.csv)
    plot_run(stored, path)
    last = ", ".join(f"{name} = {value:.6g}" for name, value in zip(stored.names, stored.x[-1]))
    print(f"{len(stored.modes)} rows up to {stored.t[-1]:g} s, ending at {last}; drawn in {path}")
    return True
