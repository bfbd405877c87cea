"""One line of the report."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..._enums import TextEnum

_MOST_TIMES = 5  # in one sentence


class Status(TextEnum):
    """`CHANGE` asks something of the owner, and `UNKNOWN` of the next recording."""

    OK = "ok"
    NOTE = "note"
    CHANGE = "change"
    UNKNOWN = "unknown"


class Finding(NamedTuple):
    """What was seen, what to do about it, and the parameters that follow from it."""

    status: Status
    text: str
    advice: str = ""
    parameters: Mapping[str, Any] = {}


def in_words(times: Iterable[float]) -> str:
    """Return the first few of some times."""
    texts = [f"{time:.1f}" for time in times]
    more = " and later" if len(texts) > _MOST_TIMES else ""
    return f"{', '.join(texts[:_MOST_TIMES])} s{more}"
