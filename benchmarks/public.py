"""Public models and worlds, in a folder that the user names. None of them is in this project."""

import os
from pathlib import Path

VARIABLE = "WCLF_BENCH_DATA"


def public_path(relative: str) -> Path | None:
    """Return a path within the folder of clones, or say that this part is skipped."""
    folder = os.environ.get(VARIABLE)
    path = Path(folder or "").expanduser() / relative
    if folder and path.exists():
        return path
    cause = f"there is no {path}" if folder else "name the folder with make bench DATA=..."
    print(f"  skipped, for want of {relative.split('/')[0]}: {cause}", flush=True)
    return None
