"""Send a reply again if DDS has dropped it.

A client may ask before the server has discovered the reader of its replies. Fast DDS waits 0.1 s
for that, and then gives up. rclpy only warns, and a client without a time-out waits for ever.
rclpy has no hook for this, so the four functions that send replies are wrapped.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from rclpy.impl.implementation_singleton import rclpy_implementation

_PAUSES = 0.25, 0.5, 1.0, 2.0, 4.0, 8.0  # s; few, because each attempt may block for 0.1 s
_SENDERS = (
    (rclpy_implementation.Service, "service_send_response"),
    (rclpy_implementation.ActionServer, "send_goal_response"),
    (rclpy_implementation.ActionServer, "send_result_response"),
    (rclpy_implementation.ActionServer, "send_cancel_response"),
)


class _Dropped(NamedTuple):
    send: Callable[[], None]
    attempts: int
    due: float


class Replies:
    """Make one for each process, and call `resend` several times a second."""

    def __init__(self, warn: Callable[[str], Any]) -> None:
        self._warn = warn
        self._dropped: list[_Dropped] = []
        for kind, name in _SENDERS:
            setattr(kind, name, self._wrapped(getattr(kind, name)))

    def resend(self) -> None:
        """Try the oldest reply that is due."""
        for dropped in self._dropped:
            if dropped.due < monotonic():
                self._dropped.remove(dropped)
                with suppress(RuntimeError):  # the client has gone
                    self._attempt(dropped.send, dropped.attempts)
                return

    def _wrapped(self, send: Callable[..., None]) -> Callable[..., None]:
        return lambda *arguments: self._attempt(partial(send, *arguments), 0)

    def _attempt(self, send: Callable[[], None], attempts: int) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            send()
        if not any("failed to send response" in str(each.message) for each in caught):
            return
        if attempts < len(_PAUSES):
            self._warn("DDS has not found the client of a request yet: the reply is sent again")
            self._dropped.append(_Dropped(send, attempts + 1, monotonic() + _PAUSES[attempts]))
        else:
            self._warn("a reply is given up: DDS cannot reach its client")
