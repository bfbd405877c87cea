"""What the robot tries when it cannot simply follow its reference."""

from .close_passage import ClosePassage
from .leave_map_obstacle import LeaveMapObstacle
from .look_again import LookAgain
from .look_aside import LookAside
from .make_room import MakeRoom
from .recovery import Recovery

RECOVERIES: tuple[type[Recovery], ...] = (
    LeaveMapObstacle,
    LookAside,
    MakeRoom,
    ClosePassage,
    LookAgain,
)
"""In order: while one is under way, the later ones rest."""
