"""Goals in `map`, through a localiser that is noisy, trembles or relocalises."""

from itertools import count, groupby, product
from math import hypot

import numpy as np
import pytest

from benchmarks.free_space.localiser import localiser, visit
from wclf_controller._robot.geometry import compose, from_frame, relative, to_frame
from wclf_controller._robot.localisation.frames import Transform

from .loops import Loop

GOAL = (2.0, 0.0, 1.5)
MOMENTS = {
    "0.8 m before": lambda loop: loop.base.pose[0] > 1.2,
    "0.1 m before": lambda loop: loop.base.pose[0] > 1.9,
    "turning": lambda loop: loop.base.pose[2] > 0.5,
    "settling": lambda loop: loop.log and loop.log[-1].step.mode == "settle",
}


def localised(kind="amcl", noise=0.03, **values):
    flaws = {name.replace(".", "__"): value for name, value in localiser(kind, noise).items()}
    loop = Loop(obstacles__source="off", **flaws, **values)
    loop.send(GOAL, frame="map")
    return loop


def believe(loop, x, y, yaw=0.0):
    """Give the localiser this error, as an `initialpose` does."""
    base = loop.base
    believed = base.pose[0] + x, base.pose[1] + y, base.pose[2] + yaw
    base.localiser.set_pose(believed, base.pose, base.reckoned)


def phases(loop):
    return [state for state, _ in groupby(now.state for now in loop.log)]


@pytest.mark.sweep(quick=4)
@pytest.mark.parametrize("kind", ["amcl", "slam"])
@pytest.mark.parametrize("noise", [0.01, 0.03, 0.05])
@pytest.mark.parametrize("seed", range(2))
def test_one_approach_and_one_turn_lead_to_the_goal(seed, noise, kind):
    run = visit(seed, localiser(kind, noise))
    assert (run.state, run.approaches) == ("arrived", 1) and run.error < 0.02 + 3.0 * noise


def test_rest_is_judged_on_the_odometry_while_the_transform_trembles():
    values = {"goal__xy_tolerance": 0.25, "goal__yaw_tolerance": 0.25}
    assert localised("slam", 0.02, simulator__localiser_correlation=0.0, **values).arrives()


def test_fast_noise_is_averaged_away():
    flaws = localiser("slam", 0.05) | {"simulator.localiser_correlation": 0.0}
    runs = [visit(seed, flaws) for seed in range(6)]
    assert sum(run.error for run in runs) < 0.6 * sum(run.localiser_error for run in runs)


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize(
    "when, error",
    [*product(MOMENTS, [(0.0, 0.5), (-0.5, 0.0)]), ("settling", (0.0, 0.0, 0.4))],
    ids=str,
)
def test_a_lasting_relocalisation_is_followed(when, error):
    loop = localised(noise=0.0, simulator__localiser_correlation=1.0)
    believe(loop.run(30.0, lambda: MOMENTS[when](loop)), *error)
    assert loop.finish() == "arrived"
    x, y, yaw = relative(GOAL, compose(loop.base.localiser.odom_in_map, loop.base.reckoned))
    assert hypot(x, y) < 0.02 and abs(yaw) < 0.03


def test_a_brief_glitch_near_the_goal_is_not():
    loop = localised(noise=0.0, simulator__localiser_correlation=1.0)
    believe(loop.run(30.0, lambda: loop.base.pose[0] > 1.9), 0.0, 0.5)
    believe(loop.run(0.6), 0.0, 0.0)
    assert loop.arrives() and phases(loop) == ["driving", "aligning", "arrived"]


def test_an_exact_localiser_undoes_the_drift():
    drift = {"simulator__odom_distance_drift": 0.03, "simulator__odom_yaw_drift": 0.02}
    assert localised("slam", 0.0, **drift).arrives()


POST = 1.0 + 1.0j


def past_a_post(frame="map", **values):
    """Drive on until the post has long been out of the lidar's reach."""
    loop = Loop(world__discs=[POST.real, POST.imag, 0.03], **values)
    loop.send((12.0, 0.0, 0.0), frame=frame)
    return loop.run(60.0, lambda: loop.base.pose[0] > 9.0)


def error_of_the_remembered_post(loop):
    seen = to_frame(loop.base.reckoned, loop.pilot.snapshot().obstacles)
    return np.abs(from_frame(loop.base.pose, seen) - POST).max()


@pytest.mark.slow
@pytest.mark.parametrize("frame, least, most", [("map", 0.0, 0.3), ("", 0.5, 2.0)])
def test_what_is_out_of_sight_moves_with_the_drift_that_a_localiser_shows(frame, least, most):
    loop = past_a_post(frame, simulator__localiser="amcl", simulator__odom_yaw_drift=0.02)
    assert least < error_of_the_remembered_post(loop) < most


@pytest.mark.slow
def test_a_relocalisation_does_not_move_it():
    exact = {"simulator__localiser_noise": 0.0, "simulator__localiser_yaw_noise": 0.0}
    loop = past_a_post(simulator__localiser="amcl", simulator__localiser_correlation=1.0, **exact)
    believe(loop, 0.0, 1.0)
    assert error_of_the_remembered_post(loop.run(3.0)) < 0.1


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("frame, moved", [("cart", False), ("robot_1/map", True)])
def test_no_frame_but_a_map_moves_it(frame, moved):
    times = count(0.05, 0.05)

    def creeping(parent, child):
        time = next(times)
        return Transform((0.0, -0.02 * time, 0.0), time) if child == frame else None

    loop = past_a_post(frame, lookup=creeping)
    assert loop.state == "driving"
    assert (error_of_the_remembered_post(loop) > 0.2) == moved
