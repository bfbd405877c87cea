"""A second process for long computations. A thread would not do: SciPy's search holds the GIL."""

import os
import pickle
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from subprocess import PIPE, Popen
from typing import Any

from .._errors import WclfError

_NICENESS = 10  # so that on a busy computer the commands come first


class Worker:
    """Runs one call at a time. It ends with its parent, and is started again if it has died."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)  # which only waits for the pipes
        self._process = _start()
        self._closed = False

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        """Call a module's function there. The arguments must not change meanwhile."""
        return self._thread.submit(self._call, function, arguments)

    def close(self) -> None:
        """End the process, and fail the call that is under way."""
        self._closed = True
        _end(self._process)
        self._thread.shutdown(cancel_futures=True)

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        if self._process.poll() is not None and not self._closed:
            self._process = _start()
        process = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump((function, arguments), process.stdin, pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            value, error = pickle.load(process.stdout)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            _end(process)
            raise WclfError("the planning process has ended: is memory short?") from None
        if error:
            raise error
        return value


def _start() -> "Popen[bytes]":
    code = f"from {__name__} import serve; serve()"
    return Popen([sys.executable, "-c", code], stdin=PIPE, stdout=PIPE)


def _end(process: "Popen[bytes]") -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


def serve() -> None:
    """Answer each call on the standard input, until the parent has gone."""
    os.nice(_NICENESS)
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt, pickle.UnpicklingError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            answer: tuple[Any, Exception | None]
            try:
                answer = function(*arguments), None
            except Exception as error:
                answer = None, error
            pickle.dump(answer, sys.stdout.buffer)
            sys.stdout.buffer.flush()
