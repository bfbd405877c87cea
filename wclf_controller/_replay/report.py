"""The result of a replay, as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from textwrap import fill
from typing import Any, NamedTuple

from .bag.topics import Topics
from .findings.finding import Finding, Status
from .halts import Moment
from .measures.drift import Drift
from .measures.forecast import HORIZON, Errors
from .trace import Trace

_WIDTH = 100
_MARGIN = 11  # columns for a finding's status
_MOST_HALTS = 20  # in the text; the JSON has them all


class Report(NamedTuple):
    """Times are in seconds from the first odometry, command or scan."""

    duration: float
    topics: Topics
    warnings: list[str]
    """What is wrong with the recording's files."""
    findings: dict[str, list[Finding]]
    """For the odometry, the base and the lidar."""
    halts: list[Moment]
    response: dict[str, float | None]
    drift: Drift
    horizons: int
    errors: tuple[Errors, Errors] | None
    """Over those horizons: of the learned model, and of a base that obeys at once."""
    trace: Trace

    @property
    def parameters(self) -> dict[str, Any]:
        """The values that follow from the findings."""
        findings = (finding for part in self.findings.values() for finding in part)
        return {name: value for finding in findings for name, value in finding.parameters.items()}

    def as_json(self) -> dict[str, Any]:
        """Return plain values, with `None` for what is unknown."""
        prediction = None
        if self.errors:
            learned, instant = (errors._asdict() for errors in self.errors)
            prediction = {
                "horizon": HORIZON,
                "count": self.horizons,
                "learned": learned,
                "instant": instant,
            }
        return {
            "duration": round(self.duration, 3),
            "topics": self._topic_names(),
            "warnings": self.warnings,
            "halts": [asdict(halt) for halt in self.halts],
            "response": self.response,
            "drift": {
                name: estimate and {key: round(v, 4) for key, v in estimate._asdict().items()}
                for name, estimate in self.drift._asdict().items()
            },
            "prediction": prediction,
            "findings": [
                {"part": part, **finding._asdict()}
                for part, findings in self.findings.items()
                for finding in findings
            ],
            "parameters": self.parameters,
        }

    def as_text(self) -> str:
        """Return the report for a terminal."""
        topics = (f"{role} {name or 'missing'}" for role, name in self._topic_names().items())
        lines = [f"{self.duration:.1f} s; {', '.join(topics)}"]
        for part, findings in self.findings.items():
            lines += ["", part.capitalize()]
            lines += [line for finding in findings for line in _finding_lines(finding)]
        return "\n".join([*lines, "", *self._halt_lines()])

    def _topic_names(self) -> dict[str, str | None]:
        topics = self.topics
        chosen = {"odometry": topics.odometry, "commands": topics.commands, "scans": topics.scans}
        return {role: topic.name if topic else None for role, topic in chosen.items()}

    def _halt_lines(self) -> Iterator[str]:
        if not self.halts:
            yield "The controller would have had no cause to stop."
            return
        yield f"The controller would have stopped {len(self.halts)} time(s):"
        for halt in self.halts[:_MOST_HALTS]:
            lasting = f" (up to {halt.until:.1f} s)" if halt.until > halt.time + 0.1 else ""
            yield _entry(f"{halt.time:.1f} s", halt.reason + lasting)
        if len(self.halts) > _MOST_HALTS:
            yield f"  and {len(self.halts) - _MOST_HALTS} more, which --json lists"
        yield "A stop is right if the robot was lifted, pushed or stuck then: --plot marks each."


def _finding_lines(finding: Finding) -> Iterator[str]:
    yield _entry(finding.status, finding.text)
    if finding.advice:
        yield _entry("", finding.advice)
    if finding.status is Status.CHANGE:
        for name, value in finding.parameters.items():
            yield _entry("", f"-> {name}: {value}")


def _entry(label: str, text: str) -> str:
    first = f"  {label} ".ljust(_MARGIN)
    return fill(text, _WIDTH, initial_indent=first, subsequent_indent=" " * _MARGIN)
