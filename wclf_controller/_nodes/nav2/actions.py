"""Nav2's action servers, and the services that its clients wait for. Needs `nav2_msgs`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from time import monotonic
from typing import Any

from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from nav2_msgs.srv import ClearEntireCostmap
from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future
from rclpy.time import Time

from ..._errors import WclfError
from ..._missions.dispatcher import Dispatcher
from ..._missions.mission import Ending, Mission, Result
from ..._robot.pilot import Pilot
from ..runtime.executor import RareGroup
from ..runtime.node import WclfNode
from .action_messages import TYPES, feedback_message, poses_of, read_legs, result_message

_FEEDBACK_PERIOD = 0.09  # s; every second tick
_RESULT_KEPT = 60  # s; a planner sends a new goal each second
_DELIVERY = 0.3  # s for the last results to leave


@dataclass
class _Job:
    """One accepted goal."""

    kind: Any
    handle: Any
    poses_left: int
    mission: Mission | None = None
    result: Future = field(default_factory=Future)


class Actions:
    """Accepts every goal, because a rejection cannot say why: a bad one is aborted at once."""

    def __init__(
        self, node: WclfNode, pilot: Pilot, dispatcher: Dispatcher, done: Callable[[bool], None]
    ) -> None:
        self._node = node
        self._pilot = pilot
        self._dispatcher = dispatcher
        self._done = done
        self._jobs: dict[bytes, _Job] = {}
        self._feedback_due = self._delivered = 0.0
        names, group = set(node.settings["actions"]), RareGroup()
        self._servers = [
            ActionServer(
                node,
                TYPES[name],
                name,
                self._await_result,
                callback_group=group,
                handle_accepted_callback=partial(self._on_goal, TYPES[name]),
                cancel_callback=self._on_cancel,
                result_timeout=_RESULT_KEPT,
            )
            for name in sorted(names)
        ]
        navigates = names & {"navigate_to_pose", "navigate_through_poses"}
        if navigates:
            node.create_service(
                GetState, "bt_navigator/get_state", self._on_get_state, callback_group=group
            )
        for scope, ours in ("global", navigates), ("local", navigates or "follow_path" in names):
            if ours:
                service = f"{scope}_costmap/clear_entirely_{scope}_costmap"
                node.create_service(
                    ClearEntireCostmap, service, self._on_clear, callback_group=group
                )

    def send_feedback(self, now: float) -> None:
        """Tell the client of the current goal how far it has come."""
        if now < self._feedback_due:
            return
        self._feedback_due = now + _FEEDBACK_PERIOD
        stamp = self._node.now()
        if self._node.get_parameter("use_sim_time").value and stamp.sec >= 0:
            # Old results expire by the node's clock, which does not follow /clock.
            self._node.get_clock().set_ros_time_override(Time.from_msg(stamp))
        for job in self._jobs.values():
            if job.mission and not job.result.done() and (progress := self._dispatcher.progress()):
                job.poses_left = progress.poses_left
                request = job.handle.request
                job.handle.publish_feedback(
                    feedback_message(job.kind, request, progress, job.mission.index, stamp)
                )

    def deliver(self) -> None:
        """Spin until the last results have left. Call this after closing the dispatcher."""
        deadline = monotonic() + 5.0 * _DELIVERY
        while (self._jobs or monotonic() < self._delivered) and monotonic() < deadline:
            self._node.executor.spin_once(0.01)

    def _on_goal(self, kind: Any, handle: Any) -> None:
        request, under_way = handle.request, self._pilot.active
        job = self._jobs[_key(handle)] = _Job(kind, handle, len(poses_of(kind, request)))
        handle.execute()
        report = partial(self._report, job)
        try:
            first, loops = (getattr(request, name, 0) for name in ("goal_index", "number_of_loops"))
            job.mission = Mission(read_legs(kind, request), report, first, loops)
        except WclfError as error:
            self._dispatcher.refuse(str(error))
            report(Result(Ending.REFUSED, str(error), {}))
        else:
            self._dispatcher.start(job.mission)
        self._done(not under_way)

    def _on_cancel(self, handle: Any) -> CancelResponse:
        job = self._jobs.get(_key(handle))
        if job and not job.result.done():
            self._dispatcher.cancel()
            self._done(False)
        return CancelResponse.ACCEPT

    def _report(self, job: _Job, result: Result) -> None:
        job.result.set_result(result)
        self._node.executor.wake()

    async def _await_result(self, handle: Any) -> Any:
        job = self._jobs[_key(handle)]
        result = await job.result
        del self._jobs[_key(handle)]
        self._delivered = monotonic() + _DELIVERY
        if result.ending is Ending.ARRIVED:
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return result_message(job.kind, handle.request, result, job.poses_left)

    def _on_get_state(self, request: Any, response: Any) -> Any:
        """Active means that a goal can be driven to: odometry has come."""
        ready = self._pilot.snapshot().has_odometry
        state = State.PRIMARY_STATE_ACTIVE if ready else State.PRIMARY_STATE_INACTIVE
        response.current_state = State(id=state, label="active" if ready else "inactive")
        return response

    def _on_clear(self, request: Any, response: Any) -> Any:
        self._pilot.clear()
        return response


def _key(handle: Any) -> bytes:
    return bytes(handle.goal_id.uuid)
