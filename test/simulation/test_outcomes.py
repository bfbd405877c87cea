import pytest

from wclf_controller import Controller

DUBINS = ["x", "y", "a"], ["w"], ["cos(a)", "sin(a)", "w"]
BROCKETT = ["x", "y", "z"], ["u", "v"], ["u", "v", "x*v - y*u"], "(x^2 + y^2 + z^2) / 2"
IDLE = {"law": "relaxed", "slack_weight": 1e-6}


@pytest.mark.parametrize(
    "dynamics, options, outcome, ending, reason",
    [
        ("u", {"rate": 0.01}, "converging", "converging", "final distance"),
        ("u", {"rate": 9.0}, "converged", "converged", "reached the goal at 0.89"),
        ("u - x^3/9", IDLE, "converging", "converging", "final distance"),
        ("x + u", {"input_lower": [-1], "input_upper": [1]}, "failed", "failed", "infeasible"),
        ("u - 1000*x", {}, "failed", "failed", "lower simulator.step"),
        ("log(x - 1) + u", {}, "failed", "failed", "cannot be evaluated"),
        ("x + u", IDLE, "not converging", "diverging", "final distance"),
        ("3*(1 - x) + u", IDLE, "not converging", "stuck", "stuck at (1.0"),
        ("4*(5 - x) + u", IDLE, "not converging", "stuck", "stuck at (4.99"),
    ],
)
def test_outcomes(dynamics, options, outcome, ending, reason):
    run = Controller(["x"], ["u"], [dynamics], "x^2", **options).simulate([3], duration=2.0)
    assert (run.outcome, run.ending) == (outcome, ending) and reason in run.reason
    assert run.ok == outcome.startswith("converg")


@pytest.mark.parametrize("duration", [3.6, 6.0, 8.0])
def test_a_car_that_has_passed_its_goal_is_diverging_although_v_falls(duration):
    run = Controller(*DUBINS, "y^2 + y*a + a^2").simulate([-3, 0.5, 0.1], duration)
    assert run.V[-1] < 0.9 * run.V[-30] and (run.outcome, run.ending) == (
        "not converging",
        "diverging",
    )


def test_passing_through_the_goal_near_the_end_is_not_converged():
    run = Controller(*DUBINS, "y^2 + y*a + a^2").simulate([-19, 0, 0], 20.0)
    assert abs(run.x[:, 0]).min() < 0.01 and not run.ok


@pytest.mark.parametrize("law", ["switching", "relaxed", "wclf"])
@pytest.mark.parametrize("start", [[1, 1, 0.5], [0.3, 0.2, 0.5]])
def test_brockett_is_stuck_on_its_axis(law, start):
    run = Controller(*BROCKETT, law=law).simulate(start)
    assert (run.ok, run.ending) == (False, "stuck")
    x, y, z = map(float, run.reason.split("(")[1].split(")")[0].split(","))
    assert max(abs(x), abs(y)) < 0.03 and z == pytest.approx(run.x[-1, 2], rel=0.05)


@pytest.mark.parametrize("duration", [17.0, 18.0, 19.0, 20.0])
@pytest.mark.parametrize("damping, ending", [(0.0, "wandering"), (0.1, "converging")])
def test_an_orbit_is_told_from_a_spiral_at_any_phase(duration, damping, ending):
    dynamics = ["v", f"-9*p - {damping}*v + 1e-9*u"]
    controller = Controller(["p", "v"], ["u"], dynamics, "p^2 + v^2", **IDLE)
    assert controller.simulate([1, 0], duration).ending == ending


def test_a_definite_v_that_falls_is_converging_while_the_distance_swings_out():
    controller = Controller(["p", "v"], ["u"], ["v", "u - 25*p"], "25*p^2 + v^2 + p*v")
    run = controller.simulate([1, 0], 0.2)
    assert abs(run.x[-1, 1]) > 3 and run.outcome == "converging"


def test_a_run_on_its_way_into_c_is_converging_only_while_it_comes_nearer():
    def run(h):
        return Controller(["x", "y"], ["u", "v"], ["u", "v"], "x^2 + y^2", h).simulate([3, 0], 1.0)

    assert run("1 - x").outcome == "converging"
    assert not run("y - 1 + 0.1*x").ok and "on its way into C" in run("y - 1 + 0.1*x").reason


def test_free_states_do_not_count():
    plant = ["p", "v"], ["u"], ["v", "u"], "(v - 1)^2"
    assert "system.free" in Controller(*plant, goal=[0, 1]).simulate([0, 0]).reason
    assert Controller(*plant, goal=[0, 1], free=["p"]).simulate([0, 0]).outcome == "converged"
