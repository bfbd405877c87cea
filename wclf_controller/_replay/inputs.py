"""A recording as the plain values that the controller takes in."""

from array import array
from collections.abc import Callable, Iterator
from math import isfinite
from typing import Any

import numpy as np

from .._robot.geometry import STOP, Command
from .._robot.localisation.frames import Odometry
from .._robot.messages import read_command, read_odometry, read_scan, seconds
from .._robot.sensors.scan import Scan
from .bag.record import Topic
from .bag.recording import Recording
from .bag.topics import CLOCK, Topics
from .own_time import Stamps, find_own_time

Input = Odometry | Scan | Command

_PROGRESS_EVERY = 100  # messages
_ABSURD = 1e3  # m/s or rad/s, which no base takes for a command


class Inputs:
    """Each comes with the seconds from the first one to its arrival; a simulation's own."""

    def __init__(self, recording: Recording, topics: Topics) -> None:
        self._recording = recording
        self._topics = topics
        first = next(recording.messages(topics.inputs), None)
        self._start = first.time if first else 0
        self.own_time = find_own_time(*map(self._stamps, (topics.odometry, topics.scans, CLOCK)))
        """`None` for a real robot."""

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
        own = self.own_time
        time = 0.0
        for index, message in enumerate(recording.messages(topics.inputs)):
            if index % _PROGRESS_EVERY == 0:
                progress(min(index / total, 1.0))
            time = max(time, 1e-9 * (message.time - self._start))
            value = readers[message.topic](message.content)
            yield (own.at(time) - own.at(0.0) if own else time), value

    def _stamps(self, topic: Topic | None) -> Stamps | None:
        if topic is None or topic not in self._recording.counts:
            return None
        arrivals = array("d")
        values = array("d")
        for _, time, content in self._recording.messages([topic]):
            if stamp := seconds(content.clock if topic == CLOCK else content.header.stamp):
                arrivals.append(1e-9 * (time - self._start))
                values.append(stamp)
        return (
            Stamps(np.maximum.accumulate(arrivals), np.array(values)) if len(values) > 1 else None
        )


def _read_sane_command(message: Any) -> Command:
    speed, turn_rate = read_command(message)
    size = abs(speed) + abs(turn_rate)
    return (speed, turn_rate) if isfinite(size) and size < _ABSURD else STOP
