"""Which trails count as pacing."""

from unittest.mock import Mock

import numpy as np
import pytest

from wclf_controller._robot.tracking.pacing import Pacing
from wclf_controller._robot.tracking.track import Track, predicted

from .loops import Loop, box

CART, PERSON = True, False


def mover(is_a_body):
    return Mock(is_a_body=is_a_body, seen_at=np.inf)


def seen_from(robot, hidden=False):
    return Mock(sweep=Mock(origin=robot, points=np.empty(0, complex)), hides=lambda *_: hidden)


def walk(pacing, name, corners, start=0.0, robot=3j):
    """Go from corner to corner at 0.5 m/s, and return the time at the end."""
    view = seen_from(robot)
    lengths = np.append(0.0, np.abs(np.diff(corners)).cumsum())
    for way in np.arange(0.0, lengths[-1], 0.05):
        time = start + 2.0 * way
        track = Track(complex(np.interp(way, lengths, np.array(corners, complex))), 0.5, 0.22, time)
        pacing.update({name: track}, view, time)
    return time


@pytest.mark.parametrize(
    "is_a_body, corners, paces",
    [
        (CART, [0, 1, 0.6], True),
        (CART, [0, 1, 0.95], False),
        (CART, [0, 0.2, 0, 0.2, 0], False),
        (CART, [0, 1, 0.5 + 0.8j, 0], False),
        (CART, [0, 3.5, 0, 3.5, 3.5 + 1j], False),
        (CART, [0, 1, 0, 6], False),
        (PERSON, [0, 1, 0], False),
        (PERSON, [0, 1, 0, 0.4], True),
    ],
    ids=["to and fro", "stops", "sways", "wanders", "leaves", "goes on", "an errand", "and again"],
)
def test_only_to_and_fro_on_one_line_is_pacing(is_a_body, corners, paces):
    pacing = Pacing()
    walk(pacing, mover(is_a_body), corners)
    assert bool(pacing.swept) == paces


def test_a_strip_stays_until_it_is_seen_to_be_empty():
    pacing = Pacing()
    time = walk(pacing, mover(CART), [0, 2, 0])
    pacing.update({}, seen_from(3j, hidden=True), time + 30.0)
    time = walk(pacing, mover(CART), [0.5, 0.7], time + 31.0)
    assert [track.velocity for track in pacing.expected] == [0.0]
    pacing.update({}, seen_from(3j), time + 3.0)
    assert not pacing.swept


def test_beside_its_strip_one_that_paces_is_expected_to_turn_round():
    pacing = Pacing()
    walk(pacing, mover(CART), [0, 2, 0, 1.5], robot=1 + 0.3j)
    places = predicted(pacing.expected, np.array([0.0, 1.0, 3.0, 6.0]))[0]
    assert places == pytest.approx([1.5, 2.0, 1.0, 0.5], abs=0.2)


def test_a_body_is_followed_back_to_where_it_stood():
    disc = {"world__movers": [1.9, -0.8, 0.2, 0.0, 0.4], "world__mover_times": [3.0, 3.0]}
    loop = Loop(world__walls=box(-1.0, -2.5, 3.0, 2.5), world__movers_pace=True, **disc).run(5.0)
    first = len(loop.log)
    assert all(len(now.tracks) == 1 for now in loop.run(7.0).log[first:])
