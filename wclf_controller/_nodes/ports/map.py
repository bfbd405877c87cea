"""The `map` subscription."""

from typing import Any

from nav_msgs.msg import OccupancyGrid

from ..._errors import WclfError
from ..._robot.pilot import Pilot
from ..messages import read_map
from ..runtime.node import LATCHED, WclfNode


class MapPort:
    """Subscribes only while a map is wanted; the publisher then sends its map again."""

    def __init__(self, node: WclfNode, pilot: Pilot) -> None:
        self._node = node
        self._pilot = pilot
        self._subscription: Any = None
        self._has_map = False

    def listen(self, wanted: bool) -> None:
        """Subscribe, or stop."""
        node = self._node
        if wanted and not self._subscription:
            self._subscription = node.create_subscription(OccupancyGrid, "map", self._on, LATCHED)
        elif self._subscription and not wanted:
            node.destroy_subscription(self._subscription)
            self._subscription = None

    def _on(self, message: OccupancyGrid) -> None:
        logger, info = self._node.get_logger(), message.info
        try:
            self._pilot.set_map(read_map(message), message.header.frame_id)
        except WclfError as error:
            stays = "; the old one stays" if self._has_map else ""
            logger.error(f"map refused: {error}{stays}")
            self._pilot.refuse_map(str(error))
            return
        if not self._has_map:
            logger.info(f"using a map of {info.width} x {info.height} cells")
        self._has_map = True
