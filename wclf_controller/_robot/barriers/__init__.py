"""The safety barriers. Each gives rows of the one QP, which outrank those of the pair."""

from .barrier import Barrier
from .keep_out import KeepOut
from .obstacles import Obstacles
from .people import People
from .speed import Speed
from .unseen import Unseen

BARRIERS: tuple[Barrier, ...] = Obstacles(), Unseen(), People(), Speed(), KeepOut()
