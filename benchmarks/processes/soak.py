"""200,000 odometry messages at 1 kHz, in closed loop, over DDS."""

from collections.abc import Iterator
from time import perf_counter

import numpy as np

from ..table import Line
from .rig import CONTROLLER, local_ros, running

_MESSAGES = 200_000
_PERIOD = 0.001


def measure() -> Iterator[Line]:
    """A stamped command names the odometry it answers, so a backlog would show as lag."""
    lags = np.zeros(_MESSAGES)
    with local_ros(), running(CONTROLLER, stamped=True) as rig:
        rig.first_command()
        start, answers = perf_counter(), rig.answers
        for index in range(_MESSAGES):
            lags[index] = abs(rig.base.time - rig.answered_stamp) / _PERIOD
            rig.keep_busy()
            rig.publish(_PERIOD)
            rig.executor.spin_once(0.0)
            while (left := start + (index + 1) * _PERIOD - perf_counter()) > 0.0:
                rig.executor.spin_once(left)
            if index == _MESSAGES // 5:
                warm = rig.memory("VmRSS")
        rate, memory = _MESSAGES / (perf_counter() - start), rig.memory("VmRSS")
        answered, driven = (rig.answers - answers) / _MESSAGES, rig.base.path_length
    yield Line("messages a second", rate, ">= 990")
    yield Line("share answered (the newest replaces one that waits)", answered, ">= 0.5")
    yield Line("distance driven (m)", driven, ">= 20")
    yield Line("memory at the end / after the first fifth", memory / warm, "<= 1.01")
    yield Line(
        "messages behind, median of the last tenth", np.median(lags[-_MESSAGES // 10 :]), "<= 2"
    )
    yield Line("messages behind, p99", np.percentile(lags, 99))
