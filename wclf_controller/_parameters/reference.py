"""Print docs/parameters.md: `python -m wclf_controller._parameters.reference`."""

import json

from .spec import Spec
from .table import GROUPS

_INTRODUCTION = """# Parameters

<!-- Generated: python -m wclf_controller._parameters.reference > docs/parameters.md -->

This page lists every parameter. Every node and the `wclf` command accept [the same file](files.md),
and [Deploying](deploying.md#4-tune) says which to change for which symptom.
The defaults describe a TurtleBot3 Burger on an ideal plant. A whole number passes for a float.
Your own system may also have `constants.NAME`, each a number or an expression, and
[`signals.NAME`](safety.md#signals), which may be a list of numbers too.
"""


def _row(spec: Spec) -> str:
    default = "unset" if spec.default is None else f"`{json.dumps(spec.default)}`"
    allowed = f"{spec.allowed} {spec.unit}".strip()
    values = f"{spec.kind}: {allowed}" if allowed else spec.kind
    cells = f"`{spec.name}`", default, values, spec.description
    return "| " + " | ".join(cell.replace(" * ", " × ") for cell in cells) + " |"


def page() -> str:
    """Return the reference page."""
    lines = [_INTRODUCTION]
    for title, specs in GROUPS.items():
        nodes = ", ".join(f"`{user}_node`" for user in specs[0].users) or "no node"
        when = "A running controller takes changes." if specs[0].live else "Read at start-up."
        lines += [f"## {title}\n", f"Used by {nodes}. {when}\n"]
        lines += ["| name | default | values | meaning |", "|---|---|---|---|"]
        lines += [*map(_row, specs), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page(), end="")
