"""What all of the action servers share: each goal is accepted, and gets exactly one result."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import partial
from time import monotonic
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

from ..runtime.node import WclfNode

_RESULT_KEPT = 60  # s; a planner sends a new goal each second
_DELIVERY = 0.3  # s for the last results to leave


@dataclass
class Job:
    """One accepted goal. Whoever serves it says how to `cancel` it, and sets its `outcome`."""

    kind: Any
    handle: Any
    cancel: Callable[[], None] = lambda: None
    outcome: Future = field(default_factory=Future)


Finish = Callable[[Job, Any], Awaitable[tuple[bool, Any]]]
"""Maps a job and its outcome to whether it has succeeded, and the result's message."""


class Servers:
    """A rejection cannot say why, so a bad goal is accepted too, and then aborted at once."""

    def __init__(self, node: WclfNode) -> None:
        self._node = node
        self._group = ReentrantCallbackGroup()
        self._jobs: dict[bytes, Job] = {}
        self._delivered = 0.0

    def serve(self, types: dict[str, Any], begin: Callable[[Job], None], finish: Finish) -> None:
        """Serve those of the actions that the parameter `actions` names."""
        for name in sorted(types.keys() & set(self._node.settings["actions"])):
            ActionServer(
                self._node,
                types[name],
                name,
                partial(self._await_result, finish),
                callback_group=self._group,
                handle_accepted_callback=partial(self._on_goal, types[name], begin),
                cancel_callback=self._on_cancel,
                result_timeout=_RESULT_KEPT,
            )

    def report(self, job: Job, outcome: Any) -> None:
        """End a job."""
        job.outcome.set_result(outcome)
        self._node.executor.wake()

    def deliver(self) -> None:
        """Spin until the last results have left. Call this after ending all jobs."""
        deadline = monotonic() + 5.0 * _DELIVERY
        while (self._jobs or monotonic() < self._delivered) and monotonic() < deadline:
            self._node.executor.spin_once(0.01)

    def _on_goal(self, kind: Any, begin: Callable[[Job], None], handle: Any) -> None:
        job = self._jobs[_key(handle)] = Job(kind, handle)
        handle.execute()
        try:
            begin(job)
        except Exception as error:  # a result is owed even so, and rclpy sends an empty one
            if not job.outcome.done():
                job.outcome.set_exception(error)
            raise

    def _on_cancel(self, handle: Any) -> CancelResponse:
        job = self._jobs.get(_key(handle))
        if job and not job.outcome.done():
            job.cancel()
        return CancelResponse.ACCEPT

    async def _await_result(self, finish: Finish, handle: Any) -> Any:
        job = self._jobs[_key(handle)]
        try:
            succeeded, message = await finish(job, await job.outcome)
        finally:
            del self._jobs[_key(handle)]
        self._delivered = monotonic() + _DELIVERY
        if succeeded:
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return message


def _key(handle: Any) -> bytes:
    return bytes(handle.goal_id.uuid)
