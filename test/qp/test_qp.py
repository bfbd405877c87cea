import os
import signal
from math import inf, nan
from threading import Timer

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._qp import osqp_backend
from wclf_controller._qp.active_set import solve_by_active_set
from wclf_controller._qp.closed_form import solve_with_soft_row
from wclf_controller._qp.problem import Problem, Status
from wclf_controller._qp.solver import make_backend, solve, solve_with_backend


def free(*rows):
    return Problem((0.0, 0.0), (1.0, 1.0), (-inf, -inf), (inf, inf), rows)


def random_problems(count):
    random = np.random.default_rng(0)
    for _ in range(count):
        size = random.integers(1, 5)
        scale = 10.0 ** random.uniform(-2, 2, size)
        box = scale * random.choice([1.0, inf])
        rows = [
            ((unit * random.normal(size=size) / scale).tolist(), unit * random.normal(), inf)
            for unit in 10.0 ** random.uniform(-4, 4, random.integers(1, 6))
        ]
        target = scale * random.uniform(-1, 1, size)
        yield Problem(target.tolist(), scale.tolist(), (-box).tolist(), box.tolist(), rows)


@pytest.fixture(params=["osqp", "daqp", "active set"])
def backend(request):
    if request.param == "daqp":
        pytest.importorskip("daqp")
    return solve_by_active_set if request.param == "active set" else make_backend(request.param)


@pytest.fixture(params=[solve, solve_with_backend])
def route(request):
    return request.param


def test_a_soft_row_in_closed_form_agrees_with_a_slack_variable():
    softened = 0
    for problem in random_problems(1500):
        target, scale, lower, upper, (soft, *kept) = problem
        if len(target) != 2:
            continue
        slack = 0.1 * np.hypot(*np.multiply(soft[0], scale))
        rows = [((*soft[0], 1.0), *soft[1:]), *(((*a, 0.0), low, high) for a, low, high in kept)]
        wider = Problem((*target, 0.0), (*scale, slack), (*lower, -inf), (*upper, inf), rows)
        exact = solve_with_backend(wider, solve_by_active_set).x
        x = solve_with_soft_row(problem._replace(rows=kept), soft, slack)
        assert len(x) == len(exact[:2])
        if x:
            assert np.divide(x, scale) == pytest.approx(np.divide(exact[:2], scale), abs=1e-6)
            softened += exact[2] > 1e-6 * slack
    assert softened > 50


@pytest.mark.slow
def test_closed_forms_agree_with_the_exact_solver_on_degenerate_problems():
    """Small whole numbers make rows parallel, repeated, zero, two-sided and tight at corners."""
    pytest.importorskip("daqp")
    random, exact, declined = np.random.default_rng(1), make_backend("daqp"), []

    def whole(size):
        return random.integers(-2, 3, size).astype(float).tolist()

    for size in random.integers(1, 4, 6000):
        rows = [(whole(size), low, low + random.choice([inf, inf, 0, 2])) for low in whole(3)]
        box, scale = random.choice([1.0, 2.0, inf], size), random.choice([0.3, 1.0, 7.0], size)
        problem = Problem(whole(size), scale.tolist(), (-box).tolist(), box.tolist(), rows)
        answer = solve(problem, lambda *p: declined.append(p[0]) or exact(*p))
        reference = solve_with_backend(problem, exact)
        assert (answer.status is Status.SOLVED) == (reference.status is Status.SOLVED), problem
        assert answer.x == pytest.approx(reference.x, abs=1e-7), problem
    assert declined.count(1) + declined.count(2) < 200


def test_projects_onto_a_row_in_the_scaled_norm(backend, route):
    problem = free(((1.0, 1.0), 5.0, inf))._replace(scale=(1.0, 2.0))
    assert route(problem, backend).x == pytest.approx([1.0, 4.0])


def test_badly_scaled_problems_get_the_exact_solvers_verdict_and_answer(backend):
    pytest.importorskip("daqp")
    exact, statuses = make_backend("daqp"), set()
    for problem in random_problems(1500):
        answer, reference = solve_with_backend(problem, backend), solve(problem, exact)
        assert answer.status is reference.status
        statuses.add(answer.status)
        for ours, theirs, scale in zip(answer.x, reference.x, problem.scale):
            assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-6 * scale)
    assert statuses == {Status.SOLVED, Status.INFEASIBLE}


def test_osqp_itself_answers_nearly_all_problems_and_prints_nothing(monkeypatch, capfd):
    rescued = []
    monkeypatch.setattr(
        osqp_backend, "solve_by_active_set", lambda *p: rescued.append(p) or solve_by_active_set(*p)
    )
    backend = make_backend("osqp")
    for problem in random_problems(1000):
        solve_with_backend(problem, backend)
    assert backend(1, [1.0], [-1.0, -1.0], [1.0, 1.0])[0] is Status.SOLVED  # no active row
    assert len(rescued) < 40
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "rows",
    [
        [((1.0, 0.0), 1.0, inf), ((1.0, 0.0), -inf, 0.999)],
        [((0.0, 0.0), 1.0, inf)],
        [((1e-9, 0.0), 1.0, inf)],
    ],
    ids=["conflict", "no gradient", "out of reach"],
)
def test_infeasible_is_reported_and_the_next_solve_is_unharmed(backend, route, rows):
    assert route(free(*rows), backend) == (Status.INFEASIBLE, (), 0.0)
    after = free(*[((0.0, 1.0), 2.0, inf)] * len(rows))
    assert route(after, backend).x == pytest.approx([0.0, 2.0])


def test_an_entry_that_was_zero_at_set_up_is_not_lost(backend, route):
    route(free(((1.0, 0.0), 1.0, inf)), backend)
    assert route(free(((0.6, 0.8), 1.0, inf)), backend).x == pytest.approx([0.6, 0.8])


def test_an_active_bound_is_hit_exactly(backend, route):
    problem = Problem(
        (1.0, 0.0), (0.22, 2.84), (0.0, -2.84), (0.22, 2.84), [((0.0, 1.0), 0.3, inf)]
    )
    assert route(problem, backend).x[0] == 0.22


@pytest.mark.parametrize("answer", [[nan, 0.0], [0.9, 0.0]])
def test_a_wrong_answer_called_solved_is_refused(answer):
    solution = solve_with_backend(free(((1.0, 0.0), 1.0, inf)), lambda *_: (Status.SOLVED, answer))
    assert solution.status is Status.FAILED


@pytest.mark.parametrize("row", [((nan, 0.0), 1.0, inf), ((1.0, 0.0), nan, inf)])
def test_nan_in_a_row_fails(backend, route, row):
    assert route(free(row), backend).status is Status.FAILED


def test_an_unknown_back_end_lists_the_choices():
    with pytest.raises(WclfError, match="osqp or daqp"):
        make_backend("gurobi")


@pytest.fixture
def ctrl_c_raises():
    """A shell starts its background jobs with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_is_never_lost_in_osqp(ctrl_c_raises):
    random = np.random.default_rng(0)
    rows = [(a.tolist(), 1.0, inf) for a in random.uniform(0.1, 1.0, (60, 30))]
    problem, backend = (
        Problem([0.0] * 30, [1.0] * 30, [-inf] * 30, [inf] * 30, rows),
        make_backend("osqp"),
    )
    for delay in random.uniform(0.001, 0.01, 30):
        timer = Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            for _ in range(2000):
                solve(problem, backend)
