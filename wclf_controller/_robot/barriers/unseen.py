"""The barrier against the unseen: the edge of the free space is an obstacle like any other."""

from .barrier import NO_ROWS, Barrier, Rows, Situation
from .obstacles import clearance_rows


class Unseen(Barrier):
    """So a robot with a blind rear neither backs up nor swings its tail until it has looked."""

    hindrance = "places that have not been seen to be free"

    def rows(self, now: Situation) -> Rows:
        points = now.near(now.world.unseen)
        # The edge may lie close along both flanks, where any sideways term would bar the way ahead.
        return clearance_rows(now, points, 0.0, (0.0, 0.0)) if len(points) else NO_ROWS
