from pathlib import Path

import numpy as np
import yaml

from wclf_controller._parameters.files import load

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "test" / "data"
RELEASES = {
    path.parent.name: yaml.safe_load(path.read_text())
    for path in sorted(DATA.glob("*/interface.yaml"))
}
"""What each version offers."""


def burger(**values):
    """The Burger's settings; `a__b=1` sets `a.b`."""
    overrides = {name.replace("__", "."): value for name, value in values.items()}
    return load("turtlebot3_burger", overrides=overrides)


def parameter_file(path, *lines):
    path.write_text("\n    ".join(["/**:\n  ros__parameters:", *lines]) + "\n", encoding="utf-8")
    return path


def assert_lie_derivatives(pair, derivative, x, u):
    """V and every piece change along the motion as their Lie derivatives say."""

    def functions(state):
        V, _, pieces = pair.evaluate(state.tolist())
        return [V, *pieces]

    step = 1e-6 * np.array(derivative(x, u))
    for (_, Lf, Lg), ahead, behind in zip(functions(x), functions(x + step), functions(x - step)):
        numeric = (ahead[0] - behind[0]) / 2e-6
        np.testing.assert_allclose(Lf + np.dot(Lg, u), numeric, rtol=1e-5, atol=1e-6)
