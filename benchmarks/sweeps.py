"""The tests that take too long for `make test`."""

import subprocess
import sys
from collections.abc import Iterator

from .table import Line


def measure() -> Iterator[Line]:
    """The nodes run in real time, so their tests go apart from the others."""
    for name, words in (
        ("without ROS", "--numprocesses auto --dist worksteal --ignore test/nodes"),
        ("of the nodes", "test/nodes"),
    ):
        code = subprocess.call([sys.executable, "-m", "pytest", "-q", "-m", "slow", *words.split()])
        yield Line(f"exit code of the slow tests {name}", code, "<= 0")
