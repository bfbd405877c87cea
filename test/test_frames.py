"""Goals for a robot whose frames carry a prefix, as those of a TurtleBot3 in a namespace do."""

import pytest

from wclf_controller._robot.localisation.clock import StampClock
from wclf_controller._robot.localisation.frames import (
    Anchor,
    Goal,
    GoalRefused,
    Odometry,
    Transform,
)

ROBOT = (5.0, 0.0, 0.0)


def place(frame, known):
    """Return the x of a goal 1 m along `frame`, given the x of each frame that tf knows."""

    def lookup(parent, child):
        found = parent == "tb1/odom" and child in known
        return Transform((known[child], 0.0, 0.0)) if found else None

    anchor = Anchor(Goal((1.0, 0.0, 0.0), frame), None if known is None else lookup)
    odometry = Odometry(0.0, ROBOT, "tb1/odom", "tb1/base_footprint")
    return anchor.place(odometry, ROBOT, StampClock(), 1.0)[0]


@pytest.mark.parametrize(
    "frame, known, x",
    [
        ("odom", None, 1.0),
        ("/tb1/odom", None, 1.0),
        ("base_link", None, 6.0),
        ("tb1/base_link", None, 6.0),
        ("odom", {}, 1.0),
        ("map", {"tb1/map": 20.0}, 21.0),
        ("map", {"map": 10.0, "tb1/map": 20.0}, 11.0),
        ("odom", {"odom": 30.0}, 31.0),
        ("base_link", {"base_link": 40.0}, 6.0),
    ],
)
def test_a_bare_name_means_this_robots_frame_unless_it_is_a_shared_one(frame, known, x):
    assert place(frame, known) == x


def test_another_robots_frame_is_not_taken_for_ours():
    with pytest.raises(GoalRefused, match="'tb2/odom' to the odometry frame 'tb1/odom'"):
        place("tb2/odom", None)
