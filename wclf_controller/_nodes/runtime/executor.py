"""An executor that leaves the waiting for rare requests to a second thread.

Each entity that rclpy waits on adds to the time between a message and its callback, and an
action server is five of them. All callbacks still run in the main thread, one at a time.
"""

from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import ExternalShutdownException, ShutdownException, SingleThreadedExecutor
from rclpy.node import Node


class RareGroup(ReentrantCallbackGroup):
    """Marks the entities that the second thread waits on. Create them before the executor."""


class Executor(SingleThreadedExecutor):
    """Spins one node. Without a `RareGroup` there is no second thread."""

    def __init__(self, node: Node) -> None:
        super().__init__()
        self.add_node(node)
        rare = any(map(_is_rare, (*node.waitables, *node.services)))
        self._lookout = _Lookout(node, self.create_task) if rare else None

    def can_execute(self, entity: Any) -> bool:
        return not _is_rare(entity) and super().can_execute(entity)

    def close(self) -> None:
        """End the second thread, and shut down."""
        if self._lookout:
            self._lookout.close()
        self.shutdown()


class _Lookout(SingleThreadedExecutor):
    """Hands over each callback that is ready, and rests until that has run."""

    def __init__(self, node: Node, hand_over: Callable[..., Any]) -> None:
        super().__init__()
        self._watched = node
        self._hand_over = hand_over
        self._handled = Event()
        self._closing = False
        self._watcher = Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def get_nodes(self) -> list[Node]:
        return [self._watched]  # `add_node` would take it from the main executor

    def can_execute(self, entity: Any) -> bool:
        return _is_rare(entity) and super().can_execute(entity)

    def close(self) -> None:
        self._closing = True
        self._handled.set()
        self.create_task(lambda: None)  # ends the wait
        self._watcher.join(1.0)
        self.shutdown()

    def _watch(self) -> None:
        with suppress(ShutdownException, ExternalShutdownException):
            while not self._closing:
                handler = self.wait_for_ready_callbacks()[0]
                self._handled.clear()
                if not self._closing:
                    self._hand_over(self._run, handler)
                    self._handled.wait()

    def _run(self, handler: Any) -> None:
        try:
            handler()
            if handler.done() and (error := handler.exception()):
                raise error
        finally:
            self._handled.set()


def _is_rare(entity: Any) -> bool:
    return type(entity.callback_group) is RareGroup
