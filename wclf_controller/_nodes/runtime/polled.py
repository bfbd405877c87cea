"""A subscription that is read when it suits the node, and does not wake it.

The executor takes one message for each turn of its loop, and a turn costs more than most
messages. So on a slow computer, a busy topic would fall behind, and hold up the others.
"""

from collections.abc import Iterator
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.subscription import Subscription


class _Unattended(ReentrantCallbackGroup):
    """The executor still reports a publisher whose QoS does not fit."""

    def can_execute(self, entity: Any) -> bool:
        return not isinstance(entity, Subscription)


class Polled:
    """Up to `depth` messages wait; beyond that, the oldest are lost."""

    def __init__(self, node: Node, kind: type, topic: str, depth: int) -> None:
        self._depth = depth
        self._subscription = node.create_subscription(
            kind, topic, lambda _: None, depth, callback_group=_Unattended()
        )

    def take(self) -> Iterator[Any]:
        """Yield the messages that wait, oldest first. A flood cannot keep this going."""
        subscription = self._subscription
        for _ in range(self._depth):
            with subscription.handle:
                taken = subscription.handle.take_message(subscription.msg_type, False)
            if taken is None:
                return
            yield taken[0]
