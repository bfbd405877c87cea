"""10,000 generated systems: no fine-stepped run from a covered state may contradict `proved`.

The systems have kinks, jumps, poles and cancellations, in boxes that may lie far from the
origin. The bisection runs without the search before it, so that it gets no help.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from math import inf, log
from multiprocessing import Pool
from random import Random
from typing import Any, NamedTuple

from wclf_controller import Controller, WclfError
from wclf_controller._analysis.proof.prover import prove
from wclf_controller._analysis.subject import Subject, subject_of

from ..table import Line

_SYSTEMS = 10_000
_PROOF_TIME = 0.06  # s
_HALF = 1.5  # of the box's width
_STARTS, _STEPS, _STEP = 4, 400, 0.003  # s
_SAMPLING = 0.03  # by which a level or h may dip, and ln V lag, because the input is held
_ODD_TERMS = (
    "sin(2*{a})",
    "{a}*{b}/2",
    "abs({a} - {c})",
    "{a}*abs({a})",
    "-abs({a} + {b})",
    "max({a}, {c})",
    "piecewise({a} < {c}, {c} - {a}, {a} - {c})",
    "piecewise({a} < {b}, {a}, {b})",
    "piecewise(abs({a}) < 1, {a}^2, 2*abs({a}) - 1)",
    "piecewise({a}^2 < 0.25, 1, {a})",
    "sign({a} - {c})",
    "piecewise({a} < {c}, 0, 2)",
    "atan2(sin(3*{a}), cos(3*{a}))",
    "atan(0.01/({a} - {c}))",
    "0.1/({a} - {c})",
    "0.1/({a} - 2)",
    "tan({a} + {c})/9",
    "sqrt({a} + 1 + {c})",
)
_HIDDEN_GAINS = (
    "cos(pi/2)",
    "(sin({a})^2 + cos({a})^2 - 1)",
    "(({a} + 1)^2 - {a}^2 - 2*{a} - 1)",
    "(1 + tanh(40*({a} - {c})))",
    "(abs({a} - {c}) + {a} - {c})",
)


class Trial(NamedTuple):
    """A `failure` is sought in some systems that are not proved, to show that runs find any."""

    seed: int
    decision: str
    runs: int
    failure: str

    @property
    def contradiction(self) -> str:
        """What went wrong in a run although the system is proved."""
        return self.failure if self.decision == "proved" else ""


class _Generator:
    """Writes expressions in `P` and `Q`, the states' offsets from the middle of the box."""

    def __init__(self, seed: int) -> None:
        self._random = Random(f"soundness {seed}")
        self.middle = [self._random.choice([0.0, 0.0, 160.0, -3000.0]) for _ in "pq"]

    def arguments(self) -> dict[str, Any]:
        """Return those of a `Controller`: a filter two times in three, and else a pair."""
        random = self._random
        arguments = self._filter() if random.random() < 2 / 3 else self._pair()
        if random.random() < 0.3:
            arguments |= {"input_lower": [-6.0, -6.0], "input_upper": [6.0, 6.0]}
        arguments = {name: self._placed(value) for name, value in arguments.items()}
        return {"states": ["p", "q"], "inputs": ["u", "w"], "goal": self.middle, **arguments}

    def _filter(self) -> dict[str, Any]:
        random = self._random
        gain = random.choice(["0", "0", "1", self._filled(_HIDDEN_GAINS)])
        wall = f"{self._number(0.2, 1.2)} - P{self._maybe_odd(0.4)}"
        other = f"1.2 + P + {self._number()}*Q"
        return {
            "dynamics": [f"Q + {gain}*u{self._maybe_odd(0.5)}", f"w{self._maybe_odd(0.3)}"],
            "safety": random.choice([wall, wall, f"min({wall}, {other})", f"max({wall}, -1 + Q)"]),
            "safety_rate": random.choice([1.0, 3.0]),
            "safety_margin": random.choice([0.0, 0.0, 0.0, 0.2, 5.0]),
            "nominal": [f"{self._number(0, 4)} + {self._number(-3, 3)}*Q", self._number(-1, 5)],
        }

    def _pair(self) -> dict[str, Any]:
        random = self._random
        side = f"{self._number(0.3, 1.2)} + {self._number()}*P - Q{self._maybe_odd(0.5)}"
        gain = random.choice(["1", "1", "0"])
        return {
            "dynamics": [f"{gain}*u - P{self._maybe_odd(0.3)}", f"w + {self._number()}*P"],
            "V": random.choice(["P^2 + Q^2", "P^2 + Q^2", "P^2 + Q^2 + abs(P + 2*Q)"]),
            "h": random.choice([None, side, side, f"min({side}, 1 + Q)"]),
            "law": random.choice(["switching"] * 4 + ["wclf", "relaxed"]),
            "rate": 0.5,
            "barrier_rate": 3.0,
            "c_bar": 0.3,
        }

    def _number(self, low: float = -1.0, high: float = 1.0) -> str:
        return f"({self._random.uniform(low, high):.2f})"

    def _filled(self, forms: tuple[str, ...]) -> str:
        a, b = self._random.choice(["PQ", "PQ", "QP"])
        return self._random.choice(forms).format(a=a, b=b, c=self._number())

    def _maybe_odd(self, chance: float) -> str:
        odd = self._random.random() < chance
        return f" + {self._number(-1.5, 1.5)}*({self._filled(_ODD_TERMS)})" if odd else ""

    def _placed(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._placed(entry) for entry in value]
        if not isinstance(value, str):
            return value
        return value.replace("P", f"(p - {self.middle[0]})").replace("Q", f"(q - {self.middle[1]})")


def trial(seed: int, proof_time: float = _PROOF_TIME) -> Trial:
    """Try to prove one system, and run it from covered states."""
    generator, random = _Generator(seed), Random(seed)
    box = {
        "check.lower": [middle - _HALF for middle in generator.middle],
        "check.upper": [middle + _HALF for middle in generator.middle],
    }
    try:
        controller = Controller(**generator.arguments())
        subject = subject_of({**controller._values, **box}, controller._controlled)
        proof = prove(subject, [], proof_time, lambda *_: None)
    except WclfError:
        return Trial(seed, "refused", 0, "")
    if proof.decision != "proved" and seed % 10:
        return Trial(seed, proof.decision, 0, "")
    states = [[random.uniform(*side) for side in subject.box] for _ in range(30)]
    starts = list(islice((x for x in states if _level(subject, x) >= 0.0), _STARTS))
    failures = (_failure(controller, subject, x, proof.level) for x in starts)
    return Trial(seed, proof.decision, len(starts), next(filter(None, failures), ""))


def _level(subject: Subject, x: list[float]) -> float:
    """Return the lowest level of `safety.h`, which is not negative at a covered state."""
    try:
        reading = subject.read_safety(x)
    except WclfError:
        return -inf
    return inf if reading is None else reading.level()


def _failure(controller: Controller, subject: Subject, x: list[float], level: float) -> str:
    """Step by Euler's method while the state is in the box, and return what goes wrong.

    The run has to stay where `safety.h` can be kept, with no row giving way. Once in `C`, it
    has to stay there, and `V` has to fall at its rate.
    """
    controlled, box = controller._controlled, subject.box
    ceiling = inf  # of ln V, once in C
    try:
        for _ in range(_STEPS):
            step, safe = controlled.step(x), _level(subject, x)
            if safe < -_SAMPLING:
                return f"a level of safety.h is {safe:.3g} at {x}"
            if safe > 0.0 and step.h > 0.0 and step.verdict != "strict":
                return f"{step.verdict} at {x}"
            if controlled.model.V is not None:
                if step.V <= 1.1 * max(level, subject.blind):
                    break
                inside = step.h >= 0.0 or controlled.law.kind == "wclf"
                if log(step.V) > ceiling:
                    return f"V is {step.V:.3g} at {x}"
                if ceiling < inf and not inside and step.h < -_SAMPLING:
                    return f"h is {step.h:.3g} at {x}"
                if inside:
                    ceiling = min(ceiling, log(step.V) + _SAMPLING)
                    ceiling -= 0.8 * controlled.settings.rates.decrease * _STEP
            x = _advanced(controlled, x, step.u)
            if not all(least <= value <= most for value, (least, most) in zip(x, box)):
                break
    except WclfError as error:
        return str(error)
    return ""


def _advanced(controlled: Any, x: list[float], u: Any) -> list[float]:
    return [value + _STEP * rate for value, rate in zip(x, controlled.system.derivative(x, u))]


def measure() -> Iterator[Line]:
    """One in ten of the systems that are not proved is run too."""
    with Pool() as pool:
        trials = pool.map(trial, range(_SYSTEMS), chunksize=20)
    for decision, count in Counter(found.decision for found in trials).most_common():
        yield Line(f"systems of {_SYSTEMS} that are {decision}", count)
    proved = [found for found in trials if found.decision == "proved"]
    yield Line("runs of proved systems", sum(found.runs for found in proved))
    contradicted = [found for found in proved if found.failure]
    for found in contradicted:
        print(f"  seed {found.seed}: {found.failure}")
    yield Line("proofs that a run contradicts", len(contradicted), "<= 0")
    others = [found for found in trials if found.decision != "proved" and found.runs]
    failing = sum(bool(found.failure) for found in others)
    yield Line(f"systems with a failing run, of {len(others)} not proved", failing, ">= 1")
