"""The paper's examples against values from an independent exact-QP implementation."""

from functools import cache

import numpy as np
import pytest

from wclf_controller import Controller
from wclf_controller._parameters.files import load
from wclf_controller._simulation.robot_loop import simulate_robot
from wclf_controller._simulation.run import entry_time


@cache
def runs(name, law):
    controller = Controller.from_file(name, law=law)
    return [controller.simulate(x) for x in np.reshape(load(name)["paper.starts"], (-1, 2))]


def unicycle(index, law):
    start = load("paper_unicycle")["paper.starts"][3 * index : 3 * index + 3]
    return simulate_robot(load("paper_unicycle", overrides={"simulator.start": start, "law": law}))


def test_warm_up_matches_the_reference():
    switching = runs("paper_warmup", "switching")
    at_ten = [(-0.146, -0.132), (-0.076, 0.028), (0.055, 0.055), (0.024, -0.043)]
    np.testing.assert_allclose([run.x[1000] for run in switching], at_ten, atol=0.005)
    assert [entry_time(run) for run in switching] == pytest.approx([1.04, 0, 0, 0])
    peaks = [np.abs(run.u).max() for run in switching]
    assert peaks == pytest.approx([4.40, 1.62, 0.85, 5.56], abs=0.01)


def test_wclf_law_fails_from_two_warm_up_starts_where_x2_is_zero():
    first, second, third, fourth = runs("paper_warmup", "wclf")
    assert (second.outcome, third.outcome) == ("converged", "converged")
    for run, peak in ((first, 1000), (fourth, 400)):
        assert (run.outcome, run.modes[-1]) == ("failed", "failed")
        assert "explodes" in run.reason and abs(run.u[-1, 0]) > peak
        assert abs(run.x[-1, 1]) < 0.01 and run.x[-1, 0] > 2.02


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("law", ["switching", "relaxed"])
@pytest.mark.parametrize("name", ["paper_warmup", "polynomial", "pendulum"])
def test_both_laws_converge_from_every_start(name, law):
    assert [run.outcome for run in runs(name, law)] == ["converged"] * 4
    assert max(np.linalg.norm(run.x[-1]) for run in runs(name, law)) < 0.05


@pytest.mark.parametrize(
    "name, times", [("polynomial", [34.0, 35.0, 42.5, 43.4]), ("pendulum", [3.7, 3.4, 2.8, 1.0])]
)
def test_times_to_the_origin_match_the_reference(name, times):
    reached = [r.t[np.linalg.norm(r.x, axis=1) < 0.05][0] for r in runs(name, "switching")]
    assert reached == pytest.approx(times, abs=0.1)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize(
    "index, entry, disc", [(0, 3.4, 39.4), (1, 4.1, 45.7), (2, 4.4, 45.7), (3, 4.6, 46.2)]
)
def test_unicycle_enters_the_corridor_reaches_the_disc_and_turns(index, entry, disc):
    run = unicycle(index, "switching")
    entered, there = run.modes.index("decrease"), run.modes.index("align")
    assert run.t[entered] == pytest.approx(entry, abs=0.06)
    assert run.t[there] == pytest.approx(disc, rel=0.05)
    assert run.h[entered:there].min() >= 0.0
    assert np.diff(run.V[entered:there]).max() < 0.0
    assert run.outcome == "arrived" and np.hypot(*run.x[-1, :2]) <= 0.4 and abs(run.x[-1, 2]) < 0.03


@pytest.mark.parametrize(
    "index, time, distance", [(0, 22.3, 1.04), (1, 11.4, 2.04), (2, 2.3, 2.82), (3, 0.4, 3.54)]
)
def test_unicycle_under_the_wclf_law_fails_and_says_so(index, time, distance):
    run = unicycle(index, "wclf")
    assert not run.ok and f"infeasible {distance} m from the goal" in run.reason
    assert run.t[-1] == pytest.approx(time, abs=0.06)
