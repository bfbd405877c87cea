from itertools import count
from pathlib import Path

import pytest


@pytest.fixture
def replay(wclf):
    """Replay a bag, or events that are first written to one, as a Burger."""
    from .bags import Result, write

    numbers = count()

    def run(source, *words):
        bag = source if isinstance(source, Path) else write(f"bag{next(numbers)}", source)
        return Result(*wclf("replay", bag, "--robot", "turtlebot3_burger", "--json", *words))

    return run
