"""`wclf design`."""

from argparse import Namespace

from .._analysis.synthesis.designer import TIME_LIMIT, design_barrier
from .._errors import WclfError
from .._parameters.files import find_config, load, read_values
from .._parameters.writer import file_text
from .._writing import write_file
from .outputs import check_output, input_files
from .progress import ProgressLine


def run(a: Namespace) -> bool:
    """Write the input with a barrier added, or say that none was found."""
    files = [find_config(name) for name in (a.config, *a.params)]
    settings = load(*files)
    check_output(a.out, *input_files(files, settings))
    if a.seed < 0:
        raise WclfError("--seed must not be negative")

    line = ProgressLine()
    found = design_barrier(
        settings,
        a.seed,
        a.time_limit or TIME_LIMIT,
        lambda stage, done, total: line.show(stage, f"({done} of {total})"),
    )
    line.clear()
    if not found.ok:
        print(f"{found.summary}. Nothing was written.")
        return False
    values = {name: value for file in files for name, value in read_values(file).items()}
    values.update({"barrier.h": None, **found.parameters})
    write_file(a.out, file_text(values, f"From wclf design: {found.summary}.").encode())
    for name, value in found.parameters.items():
        print(f"{name}: {value}")
    print(f"{found.summary}.\nwritten to {a.out}")
    return True
