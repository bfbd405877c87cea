"""One plan, from points alone."""

import numpy as np
import pytest

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import BodySettings
from wclf_controller._robot.base.footprint import footprint_of
from wclf_controller._robot.planning.clearance import required_clearance
from wclf_controller._robot.planning.map_route import MapRoute
from wclf_controller._robot.planning.planner import PlanRequest, plan
from wclf_controller._robot.world.world import World

BURGER = footprint_of(typed(BodySettings, load("turtlebot3_burger")))
CLEARANCE = required_clearance(BURGER, margin=0.04, top_speed=0.21)
GOAL = 3.0 + 0j


def planned(points):
    slices = plan(
        PlanRequest(
            places=[0j, GOAL],
            world=World(sensed=points),
            closed_gaps=np.empty(0, complex),
            route=MapRoute(),
            clearance=CLEARANCE,
            budget=50.0,
            old=np.empty(0, complex),
            blend=0.3,
        )
    )
    try:
        while True:
            next(slices)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize("length", [6.0, 16.0])
@pytest.mark.parametrize("gap", [0.25, 0.27])
def test_a_railing_of_many_gaps_that_are_just_too_narrow_is_planned_round(length, gap):
    posts = 1.5 + 1j * np.arange(-0.5 * length, 0.5 * length, gap)
    curve = planned(posts).curve
    assert curve[-1] == pytest.approx(GOAL)
    assert np.abs(curve[:, None] - posts).min() >= CLEARANCE.least


def test_the_only_door_of_a_large_hall_is_found():
    side = np.arange(-25.0, 25.0, 0.04)
    outer = [side - 25j, side + 25j, 1j * side - 25, 1j * side + 25]
    partition = 1.5 + 1j * side[np.abs(side - 15.0) > 0.25]
    curve = planned(np.concatenate([*outer, partition])).curve
    assert np.abs(curve - (1.5 + 15j)).min() < 0.1


def test_a_ring_of_such_gaps_has_no_way_in():
    posts = GOAL + np.exp(2j * np.pi * np.arange(24) / 24)
    assert planned(posts).curve is None
