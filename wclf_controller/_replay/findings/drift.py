"""Findings on how the odometry drifts against the walls."""

from collections.abc import Iterator
from typing import NamedTuple

from ..measures.drift import Drift
from .finding import Finding, Status

_USUAL = 0.02  # as a share, or in rad/m, up to which the wheels count as calibrated


class _Wording(NamedTuple):
    subject: str
    text: str
    senses: tuple[str, str]
    to_show: str
    to_mend: str


_WORDINGS = (
    _Wording(
        "its distances",
        "it counts distances {:.1%} ± {:.1%} too {}",
        ("short", "long"),
        "Drive 2 m or more toward a wall, in a room.",
        "Check the wheels' radius in the base's driver.",
    ),
    _Wording(
        "its turns",
        "it counts turns {:.1%} ± {:.1%} too {}",
        ("small", "large"),
        "Turn once round on the spot, near some walls.",
        "Check the wheels' separation in the base's driver, and whether they slip.",
    ),
    _Wording(
        "its heading on a straight",
        "its heading veers {:.3f} ± {:.3f} rad/m to the {}",
        ("right", "left"),
        "Drive 2 m or more, near some walls.",
        "Check that both wheels are of one size, or the gyroscope's offset.",
    ),
)


def drift_findings(drift: Drift) -> Iterator[Finding]:
    """Yield one finding for each kind of drift."""
    for estimate, words in zip(drift, _WORDINGS):
        if estimate is None:
            text = f"the drift of {words.subject}: the scans do not show it"
            yield Finding(Status.UNKNOWN, text, words.to_show)
            continue
        size, sense = abs(estimate.value), words.senses[estimate.value > 0.0]
        text = "against the walls, " + words.text.format(size, estimate.spread, sense)
        if size > _USUAL + estimate.spread:
            yield Finding(Status.NOTE, text, words.to_mend)
        else:
            yield Finding(Status.OK, text)
