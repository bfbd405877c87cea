"""Which trails count as pacing."""

from unittest.mock import Mock

import numpy as np
import pytest

from wclf_controller._robot.tracking.pacing import Pacing
from wclf_controller._robot.tracking.tracker import Track

from .loops import Loop, box

CART, PERSON = True, False


def walk(pacing, mover, corners, start=0.0):
    """Go from corner to corner at 0.5 m/s, and return the time at the end."""
    lengths = np.append(0.0, np.abs(np.diff(corners)).cumsum())
    for way in np.arange(0.0, lengths[-1], 0.05):
        time = start + 2.0 * way
        track = Track(complex(np.interp(way, lengths, np.array(corners, complex))), 0.5, 0.22, time)
        pacing.update({mover: track}, time, robot=3j)
    return time


@pytest.mark.parametrize(
    "is_a_body, corners, paces",
    [
        (CART, [0, 1, 0.6], True),
        (CART, [0, 1, 0.95], False),
        (CART, [0, 0.2, 0, 0.2, 0], False),
        (CART, [0, 1, 0.5 + 0.5j, 0], False),
        (CART, [0, 3.5, 0, 3.5, 3.5 + 1j], False),
        (CART, [0, 1, 0, 6], False),
        (PERSON, [0, 1, 0], False),
        (PERSON, [0, 1, 0, 0.4], True),
    ],
    ids=["to and fro", "stops", "sways", "wanders", "leaves", "goes on", "an errand", "and again"],
)
def test_only_to_and_fro_on_one_line_is_pacing(is_a_body, corners, paces):
    pacing = Pacing()
    walk(pacing, Mock(is_a_body=is_a_body), corners)
    assert bool(pacing.swept) == paces


def test_a_strip_outlasts_its_track_for_a_while():
    pacing, found_again = Pacing(), Mock(is_a_body=CART)
    time = walk(pacing, Mock(is_a_body=CART), [0, 2, 0])
    time = walk(pacing, found_again, [0.5, 0.7], time + 4.0)
    assert pacing.confined == {found_again}
    pacing.update({}, time + 9.0, robot=3j)
    assert not pacing.swept


def test_a_body_is_followed_back_to_where_it_stood():
    disc = {"world__movers": [1.9, -0.8, 0.2, 0.0, 0.4], "world__mover_times": [3.0, 3.0]}
    loop = Loop(world__walls=box(-1.0, -2.5, 3.0, 2.5), world__movers_pace=True, **disc).run(5.0)
    first = len(loop.log)
    assert all(len(now.tracks) == 1 for now in loop.run(7.0).log[first:])
