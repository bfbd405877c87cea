"""A recording as the plain values that the controller takes in."""

from collections.abc import Callable, Iterator
from math import isfinite
from typing import Any

from .._robot.geometry import STOP, Command
from .._robot.lidar.scan import Scan
from .._robot.localisation.frames import Odometry
from .._robot.messages import read_command, read_odometry, read_scan
from .bag.recording import Recording
from .bag.topics import Topics

Input = Odometry | Scan | Command
Progress = Callable[[str, float], None]
"""Is told the stage of the work, and the share of it that is done."""

_PROGRESS_EVERY = 100  # messages
_ABSURD = 1e3  # m/s or rad/s, which no base takes for a command


def inputs(
    recording: Recording, topics: Topics, progress: Callable[[float], None]
) -> Iterator[tuple[float, Input]]:
    """Yield each input, after the seconds from the first one to its arrival."""
    total = sum(recording.counts[topic] for topic in topics.inputs)
    readers: dict[Any, Callable[[Any], Input]] = {
        topics.odometry: read_odometry,
        topics.commands: _read_sane_command,
        topics.scans: read_scan,
    }
    start = None
    time = 0.0
    for index, message in enumerate(recording.messages(topics.inputs)):
        if index % _PROGRESS_EVERY == 0:
            progress(min(index / total, 1.0))
        start = message.time if start is None else start
        time = max(time, 1e-9 * (message.time - start))
        yield time, readers[message.topic](message.content)


def _read_sane_command(message: Any) -> Command:
    speed, turn_rate = read_command(message)
    size = abs(speed) + abs(turn_rate)
    return (speed, turn_rate) if isfinite(size) and size < _ABSURD else STOP
