"""What a proof says, in words."""

from math import floor

from ..._method.controlled_system import ControlledSystem
from ..._method.expressions.switches import JUMPING
from ..subject import Counterexample, Subject


def rounded_up(level: float) -> str:
    """Return a level as text that is not below it."""
    return f"{level * 1.00005:.5g}"


def place(subject: Subject, state: tuple[float, ...]) -> str:
    """Return a state with its names."""
    return ", ".join(f"{name} = {value:.8g}" for name, value in zip(subject.names, state))


def refutation(subject: Subject, found: list[Counterexample]) -> str:
    """Return the worst counterexample."""
    worst = max(filter(subject.counts, found), key=lambda c: (c.h >= 0.0, c.V))
    where = place(subject, worst.state)
    return f"No allowed input meets the rows at {where} ({worst.condition})."


def obstacle_in_law(controlled: ControlledSystem) -> str:
    """Return why feasible constraints would not bind the law that the file runs, if so."""
    kind, barrier = controlled.law.kind, controlled.pair.barrier
    if kind == "relaxed":
        return "law: relaxed may leave the decrease row unmet, so nothing follows for V"
    if kind == "switching" and not barrier.tolerance and max(map(len, barrier.branches)) > 1:
        return "with a barrier.active_tolerance of 0, the state can slide out at a corner of C"
    return ""


def claim(
    subject: Subject, controlled: ControlledSystem, level: float, share: tuple[float, float]
) -> str:
    """Return all that is proved, and all that it rests on."""
    claims = []
    if controlled.safety is not None:
        claims.append("meets the rows of safety.h")
    if subject.pair.barrier.pieces:
        claims.append("meets the barrier rows in C, and raises h outside C")
    if controlled.model.V is not None:
        claims.append(f"decreases V as asked wherever V > {rounded_up(level)} in C")
    safe = " from which safety.h can be kept" if controlled.safety else ""
    away = f", farther than {subject.blind:.3g} from the goal" if subject.blind else ""
    if controlled.goal_moves:
        away = f", where V is above {subject.blind**2:.3g}"
    sentences = [
        f"At every state of the box{safe}{away}, one allowed input {'; and '.join(claims)}.",
        f"That covers {_share(*share)} of the box.",
        "There, the dynamics are bounded, and each function that a row holds is continuous, "
        "has the relative degree that the row assumes, and has no kink that defeats the row.",
        f"This holds under the {controlled.law.kind} law in continuous time, "
        "for as long as the state stays in the box.",
    ]
    if _may_jump(controlled):
        sentences.append("Where the dynamics jump, it holds on either side.")
    return " ".join(filter(None, [*sentences, subject.assumptions]))


def _share(least: float, most: float) -> str:
    if least == 1.0:
        return "100%"
    percent = f"{floor(1000 * least) / 10:g}" if least >= 0.001 else f"{99 * least:.2g}"
    return f"at least {percent}%, and at most {-floor(-1000 * most) / 10:g}%,"


def _may_jump(controlled: ControlledSystem) -> bool:
    f, g = controlled.system.field.expression  # type: ignore[attr-defined]
    return any(entry.has(*JUMPING) for column in (f, *g) for entry in column)
