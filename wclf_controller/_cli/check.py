"""`wclf check`."""

import json
from argparse import Namespace
from math import inf, isfinite
from typing import Any

from .._analysis.proof.result import TIME_LIMIT, Decision
from .._analysis.report import Report, examine
from .._analysis.subject import Retuned, Subject, subject_of
from .._errors import WclfError
from .._method.controlled_system import sized
from .._parameters.files import find_config, load
from .outputs import check_plot, input_files
from .progress import ProgressLine

_CAVEAT = "This is evidence from a seeded search of the box, not a proof."
_MEANINGS = {
    ("inclusion", True): "V can decrease at the asked rate everywhere in C",
    ("barrier", True): "the barrier rows are feasible in C and on its boundary",
    ("barrier", False): "outside C, some input raises h",
    ("compatibility", True): "in C, one input meets all kinds of row",
    ("safety", True): "the rows of safety.h are feasible wherever they keep it",
}
_BAR = 30  # characters
_LISTED_BOXES = 100


def run(a: Namespace) -> bool:
    """Check one pair."""
    files = [find_config(name) for name in (a.config, *a.params)]
    settings = load(*files)
    subject = subject_of(settings)
    if a.no_barrier:
        subject = subject._replace(pair=Retuned(subject.pair, bare=True))
    if a.seed < 0:
        raise WclfError("--seed must not be negative")
    if a.time_limit and not a.prove:
        raise WclfError("--time-limit is for --prove")
    check_plot(a.plot, *input_files(files, settings))
    plane = _plane(subject, a.slice) if a.plot else (0, 1)
    at = sized("--at", a.at, subject.names) if a.at else None

    line = ProgressLine()
    report = examine(
        subject,
        settings,
        a.seed,
        lambda stage, done, total: line.show(stage, _progress_text(stage, done, total)),
        (a.time_limit or TIME_LIMIT) if a.prove else 0.0,
    )
    if a.plot:
        from .._plots.check_plot import plot_check

        line.show("drawing", str(a.plot))
        worst = report.counterexamples[0].state if report.counterexamples else subject.goal
        plot_check(subject, report, plane, at or worst, a.plot)
    line.clear()
    print(_as_json(report) if a.json else _as_text(subject, report))
    return report.proof is Decision.PROVED if a.prove else report.ok


def _progress_text(stage: str, done: int, total: int) -> str:
    if stage == "proving":
        return f"[{'#' * (_BAR * done // total):<{_BAR}}] {done / total:.1%} of the volume"
    return f"({done} of {total})"


def _plane(subject: Subject, names: list[str] | None) -> tuple[int, int]:
    wide = [
        name for name, low, high in zip(subject.names, subject.lower, subject.upper) if low < high
    ]
    if len(wide) < 2:
        raise WclfError("--plot draws a plane, but this box spans one state only")
    names = names or wide[:2]
    if len(set(names) & set(wide)) != 2:
        raise WclfError(
            f"a plot needs two different states that span the box, out of: {', '.join(wide)}"
        )
    return subject.names.index(names[0]), subject.names.index(names[1])


def _as_json(report: Report) -> str:
    """JSON has no infinity, so null stands for it."""
    examples = [
        {**c._asdict(), "h": c.h if isfinite(c.h) else None} for c in report.counterexamples
    ]
    content: dict[str, Any] = {
        "ok": report.ok,
        "c_bar": report.c_bar,
        "counterexamples": examples,
        "margin": report.margin if isfinite(report.margin) else None,
        "feasible_outside": report.feasible_outside,
        "advice": report.advice,
        "note": _CAVEAT,
    }
    if report.proof:
        content |= {
            "proof": report.proof,
            "note": report.statement,
            "coverage": report.coverage,
            "c_bar_bounds": [end if isfinite(end) else None for end in report.c_bar_bounds],
            "boxes_left": report.boxes_left[:_LISTED_BOXES],
            "boxes_left_count": len(report.boxes_left),
        }
    return json.dumps(content, indent=2)


def _as_text(subject: Subject, report: Report) -> str:
    has_V, has_barrier = subject.level < inf, bool(subject.pair.barrier.pieces)
    applies = {
        "inclusion": has_V,
        "barrier": has_barrier,
        "compatibility": has_V and (has_barrier or subject.safety is not None),
        "safety": subject.safety is not None,
    }
    lines = [] if has_barrier else ["There is no barrier, so C is the whole box."]
    for (condition, inside), meaning in _MEANINGS.items():
        if not applies[condition]:
            continue
        found = [c for c in report.counterexamples if c.condition == condition]
        if condition == "barrier":
            found = [c for c in found if (c.h >= 0.0) == inside]
        lines.append(f"{'FAIL' if found else 'pass'}  {condition}: {meaning}")
        for c in found[:4]:
            state = ", ".join(
                f"{n} = {round(v, 6) + 0.0:.5g}" for n, v in zip(subject.names, c.state)
            )
            lines.append(f"        not at {state}  (V = {c.V:.4g})")
    if has_barrier:
        margin = f"{report.margin:.3g}" if isfinite(report.margin) else "no limit found"
        lines.append(f"margin epsilon on the boundary of C: {margin}")
    if report.feasible_outside is not None:
        lines.append(
            f"share of the box outside C with feasible barrier rows: {report.feasible_outside:.1%}"
        )
    if has_V:
        lines.append(f"smallest c_bar: {report.c_bar:.4g} (the file's is {subject.level:.4g})")
    lines += [f"- {advice}" for advice in report.advice]
    if not report.proof:
        return "\n".join([*lines, f"{'ok' if report.ok else 'not ok'}. {_CAVEAT}"])
    if has_V and isfinite(report.c_bar_bounds[1]):
        lines.append("c_bar lies between {:.5g} and {:.5g}".format(*report.c_bar_bounds))
    for box in report.boxes_left[: 4 if report.proof is Decision.UNDECIDED else 0]:
        sides = (f"{name} {low:.6g} to {high:.6g}" for name, (low, high) in zip(subject.names, box))
        lines.append(f"left: {', '.join(sides)}")
    return "\n".join([*lines, f"{report.proof}. {report.statement}"])
