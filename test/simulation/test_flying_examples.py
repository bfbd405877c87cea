"""The examples with moving obstacles and with many agents."""

import numpy as np
import pytest
from PIL import Image

from wclf_controller import Controller


def test_the_quadrotor_passes_each_disc_closely():
    controller = Controller.from_file("quadrotor")
    run, given = controller.simulate(), controller.parameters
    ox, oz, ovx, ovz, radius = (
        np.array(given[f"signals.{name}"]) for name in ("ox", "oz", "ovx", "ovz", "radius")
    )
    discs = ox + 1j * oz + np.outer(run.t, ovx + 1j * ovz)
    x, z, tilt = run.x[:, :3].T
    rotors = [x + 1j * z + side * 0.15 * np.exp(1j * tilt) for side in (-1, 1)]
    gaps = np.min([np.abs(discs - rotor[:, None]) - radius for rotor in rotors], axis=(0, 1))
    assert run.outcome == "converged" and "gave_way" not in run.reason
    assert (gaps > 0.06).all() and (gaps < 0.4).all()


@pytest.mark.slow
def test_the_agents_swap_places_without_touching_and_are_animated(wclf, tmp_path):
    code, out, _ = wclf("simulate", "swap", "--csv", "swap.csv", "--plot", "swap.gif")
    assert code == 0 and out.startswith("converged")
    states = np.loadtxt(tmp_path / "swap.csv", delimiter=",", skiprows=1, usecols=range(1, 33))
    places = states[:, 0::4] + 1j * states[:, 1::4]
    distances = np.abs(places[:, :, None] - places[:, None]) + 9.0 * np.eye(8)
    assert 0.6 <= distances.min() < 0.7 and np.abs(places[-1] + places[0]).max() < 0.05
    with Image.open(tmp_path / "swap.gif") as animation:
        assert animation.n_frames > 50
