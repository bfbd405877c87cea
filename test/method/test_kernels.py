"""The generated functions agree with the plain evaluation of the same expressions."""

from random import Random

import numpy as np
import pytest

from wclf_controller import Controller, WclfError
from wclf_controller._method.safety.screen import Screen

from .test_expressions import random_expression

SIZE = 5


def flat(rows):
    return np.array([(*a, b) for a, b, _ in rows])


def random_filter(random):
    inner = random_expression(random, random.randint(1, 3)).replace("1e300", "7")
    return Controller(
        ["x", "y", "v"],
        ["a", "b"],
        random.choice([["v", "x - v", "a + b"], ["v + a", "b * cos(x)", "-v"]]),
        safety=f"(x - c)^2 + sin({inner.replace('y', '(y - c)')}) * t",
        signals={"c": [random.uniform(-2, 2) for _ in range(SIZE)]},
        input_lower=[-1, -2],
        input_upper=[3, 1],
        safety_rate=1.7,
    )


@pytest.mark.slow
def test_the_kernels_give_the_constraints_of_the_formula():
    random, compared = Random(0), 0
    for _ in range(25):
        try:
            controlled = random_filter(random)._controlled
            (clause,) = controlled.safety.clauses
            signals = controlled.model.signals.updated(None, {"c": np.linspace(-1, 1, SIZE)})
            moment = controlled.safety.moment(
                [random.uniform(0.1, 2) for _ in range(4)], signals, 0.0
            )
            table = clause.table(signals)
            options = [clause.by_branch(moment, entry)[0] for entry in table.entries]
            arguments = (*moment.point, moment.decay, moment.hold, *table.entry(0))
            _, levels, plain_rows, _ = clause.pieces[0].formula(arguments)
            h, rows = clause.in_loop(moment.point, moment.decay, moment.hold, table.entries)
        except (WclfError, ValueError, ArithmeticError):
            continue
        assert options[0].level == pytest.approx(min(levels))
        assert flat(options[0].rows) == pytest.approx(flat(plain_rows))
        expected = [row for o in options for row in o.rows if any(row[0]) or row[1] != -1]
        assert flat(rows) == pytest.approx(flat(expected))
        screen = Screen(clause, moment, table)
        assert h == pytest.approx(screen.h) == min(option.h for option in options)
        assert screen.levels() == pytest.approx([option.level for option in options])
        u = [random.uniform(-3, 3) for _ in "ab"]
        for line, option in enumerate(options):
            broken = any(np.dot(a, u) < b for a, b, _ in option.rows)
            others = [other for other in range(SIZE) if other != line]
            assert screen.unmet(u, others) == [line] * broken
        compared += 1
    assert compared >= 15
