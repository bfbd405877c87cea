"""The look that all figures share, and saving one."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from .._errors import WclfError
from .._writing import SIGNATURE, write_file

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE = "#0072B2"
ORANGE = "#E69F00"
PINK = "#CC79A7"
SKY = "#56B4E9"
GREEN = "#009E73"
RED = "#D55E00"
SERIES = (BLUE, ORANGE, PINK, SKY)
SAFE = "#DDF0E4"
GREY = "#555555"
LIGHT_GREY = "#C4C4C4"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.prop_cycle": cycler(color=[*SERIES, GREEN, RED, GREY]),
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
    "mathtext.fontset": "dejavusans",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "savefig.dpi": 200,
}


def check_format(path: Path) -> None:
    """Refuse a file name whose format cannot be written."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes().keys() - {"pgf"}:
        raise WclfError(f"{path}: a plot's name must end in .png, .pdf, .svg or the like")


@contextmanager
def figure(width: float, height: float, *paths: Path) -> Iterator[Figure]:
    """Yield a figure of that size in inches, and then save it to each path."""
    with matplotlib.rc_context(_STYLE):
        drawing = Figure(figsize=(width, height), constrained_layout=True)
        yield drawing
        for path in paths:
            kind, content = path.suffix[1:].lower(), BytesIO()
            signed: Any = {"metadata": {"Creator": SIGNATURE}} if kind in ("png", "pdf") else {}
            drawing.savefig(content, format=kind, bbox_inches="tight", **signed)
            write_file(path, content.getvalue())


def legend_below(drawing: Figure, columns: int) -> None:
    """Put one legend for all panels under the figure."""
    entries = {
        label: handle
        for axes in drawing.axes
        for handle, label in zip(*axes.get_legend_handles_labels())
    }
    drawing.legend(
        entries.values(), entries, loc="upper center", bbox_to_anchor=(0.5, 0.0), ncol=columns
    )


def plain(name: str) -> str:
    """Keep a user's name from being read as mathtext, or hidden from a legend."""
    return name.replace("$", r"\$").lstrip("_")
