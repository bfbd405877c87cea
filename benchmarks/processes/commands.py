"""How long the `wclf` commands keep a user waiting."""

import subprocess
import sys
from collections.abc import Iterator
from tempfile import TemporaryDirectory
from time import perf_counter

from ..table import Line

_CHECKED = (
    "paper_warmup",
    "polynomial",
    "pendulum",
    "paper_unicycle",
    "turtlebot3_burger",
    "turtlebot3_waffle_pi",
    "turtlebot4",
)


def measure() -> Iterator[Line]:
    """Wall-clock seconds, start-up included."""
    for words, limit in [
        ("demo", 30),
        ("paper", 30),
        *((f"check {name}", 15) for name in _CHECKED),
    ]:
        with TemporaryDirectory() as folder:
            start = perf_counter()
            command = [sys.executable, "-m", "wclf_controller", *words.split()]
            result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            if result.returncode > words.startswith("check") or "Traceback" in result.stderr:
                raise RuntimeError(f"wclf {words} failed:\n{result.stderr}")
            yield Line(f"wclf {words} (s)", perf_counter() - start, f"<= {limit}")
