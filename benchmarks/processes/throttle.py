"""Hold a process to a share of one core, as a stand-in for a slower computer.

The process is stopped and continued by signals, which needs no privileges. Unlike a quota, this
does not let it save up the time that it has left unused.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from os import sched_getaffinity, sched_setaffinity, sysconf
from pathlib import Path
from signal import SIGCONT, SIGSTOP
from subprocess import Popen
from threading import Event, Thread
from time import perf_counter, sleep


def processor_time(process: Popen[bytes]) -> float:
    """Return the seconds that all threads of a process have run."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / sysconf("SC_CLK_TCK")


@contextmanager
def throttled(process: Popen[bytes], share: float, period: float) -> Iterator[None]:
    """Let a process that has just started run for `share` of each `period`, on one core."""
    sched_setaffinity(process.pid, {max(sched_getaffinity(0))})
    done = Event()

    def alternate() -> None:
        while not done.is_set():
            continued = perf_counter()
            sleep(share * period)
            process.send_signal(SIGSTOP)
            ran = perf_counter() - continued  # often more than was asked for
            sleep(ran * (1.0 - share) / share)
            process.send_signal(SIGCONT)

    thread = Thread(target=alternate)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
