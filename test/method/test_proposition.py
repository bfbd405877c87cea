"""The paper's proposition, from seeded starts, in sampled time.

Between samples the input is held, so h may dip below zero by a term of the order of the step.
The error allowed is one step at the greatest rate at which h changes in that run.
"""

import numpy as np
import pytest

from wclf_controller import Controller

STEP = 0.005
PENDULUM = ["a", "w"], ["u"], ["w", "sin(a) + u"], "a^2 + w^2"
PLANE = ["a", "b"], ["u", "v"], ["u + 0.3*b", "v"], "a^2 + b^2"
PAIRS = {
    "min": (PENDULUM, "min(-10*a - w, w + 1.2*a)", {"barrier_rate": 3.0}),
    "max of mins": (
        PENDULUM,
        "max(min(-10*a - w, w + 1.2*a), min(10*a + w, -w - 1.2*a))",
        {"barrier_rate": 3.0},
    ),
    "curved and compact": (PLANE, "1 + a - b^2", {"barrier_rate": 2.0, "gamma": 6.0}),
}


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("name", PAIRS)
def test_c_is_entered_and_kept_and_v_falls_there(name):
    system, h, options = PAIRS[name]
    controller = Controller(*system, h, epsilon=0.05, **options)
    began_outside = 0
    for start in np.random.default_rng(1).uniform(-3, 3, (10, 2)):
        run = controller.simulate(start, duration=12.0, step=STEP)
        assert run.outcome == "converged"

        # h' >= -rate*h + epsilon bounds the time of entry.
        entry, rate = np.flatnonzero(run.h >= 0.0)[0], options["barrier_rate"]
        bound = np.log(1.0 + rate * max(0.0, -run.h[0]) / 0.05) / rate
        assert run.t[entry] <= 1.1 * bound + STEP
        began_outside += entry > 0

        h_after, V = run.h[entry:], run.V[entry:]
        assert h_after.min() >= -np.abs(np.diff(h_after)).max()
        assert h_after.min() >= -1e-3
        falling = (h_after[:-1] >= 0.0) & (V[:-1] > 1e-6)
        assert np.all(np.diff(V)[falling] < 0.0)
    assert began_outside >= 3


def test_the_level_c_bar_is_reached_and_kept():
    controller = Controller.from_file("paper_warmup", c_bar=3.41)
    for start in np.random.default_rng(2).uniform(-4, 4, (8, 2)):
        run = controller.simulate(start, duration=15.0)
        first = np.flatnonzero((run.V <= 3.41) & (run.h >= 0.0))[0]
        assert run.ok and run.V[first:].max() < 3.41 * 1.02 and run.h[first:].min() >= -1e-3
