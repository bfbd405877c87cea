"""A recording as the plain values that the controller takes in."""

from collections.abc import Callable, Iterator
from math import isfinite
from typing import Any

from .._robot.geometry import STOP, Command
from .._robot.localisation.frames import Odometry
from .._robot.messages import read_command, read_odometry, read_scan
from .._robot.sensors.scan import Scan
from .bag.recording import Recording
from .bag.topics import Topics

Input = Odometry | Scan | Command

_PROGRESS_EVERY = 100  # messages
_ABSURD = 1e3  # m/s or rad/s, which no base takes for a command


class Inputs:
    """Each comes with the seconds from the first one to its arrival."""

    def __init__(self, recording: Recording, topics: Topics) -> None:
        self._recording = recording
        self._topics = topics
        first = next(recording.messages(topics.inputs), None)
        self._start = first.time if first else 0

    @property
    def start(self) -> float:
        """The first one's time on the recorder's clock, in seconds."""
        return 1e-9 * self._start

    def read(self, progress: Callable[[float], None]) -> Iterator[tuple[float, Input]]:
        """Yield them from the start, and tell `progress` the share that is done."""
        recording, topics = self._recording, self._topics
        total = sum(recording.counts[topic] for topic in topics.inputs)
        readers: dict[Any, Callable[[Any], Input]] = {
            topics.odometry: read_odometry,
            topics.commands: _read_sane_command,
            topics.scans: read_scan,
        }
        time = 0.0
        for index, message in enumerate(recording.messages(topics.inputs)):
            if index % _PROGRESS_EVERY == 0:
                progress(min(index / total, 1.0))
            time = max(time, 1e-9 * (message.time - self._start))
            yield time, readers[message.topic](message.content)


def _read_sane_command(message: Any) -> Command:
    speed, turn_rate = read_command(message)
    size = abs(speed) + abs(turn_rate)
    return (speed, turn_rate) if isfinite(size) and size < _ABSURD else STOP
