"""The text, the parameter file, the pictures, and what a long recording leaves in memory."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from wclf_controller._parameters.files import load
from wclf_controller._replay.measures.thinned import Thinned

from ..helpers import parameter_file
from .bags import blind_drive, drive, edited, write

BURGER = "--robot", "turtlebot3_burger"


def test_the_text_names_each_halt_and_what_to_change(wclf):
    slow = blind_drive(simulator__delay=0.3)
    bag = write("bag", edited(slow, "odom", lambda time, it: None if 9.0 < time < 10.0 else it))
    code, out, err = wclf("replay", bag, *BURGER)
    assert code == 1 and "replaying" in err
    assert "-> robot.delay: 0.3" in out and "9.5 s    no odometry for over 0.5 s" in out


def test_out_keeps_the_users_values_and_never_overwrites(wclf):
    bag = write("bag", blind_drive(1.0))
    own = parameter_file(Path("own.yaml"), "goal: {xy_tolerance: 0.1}")
    assert wclf("replay", bag, *BURGER, "--params", own, "--out", "out.yaml")[0] == 0
    assert load("turtlebot3_burger", "out.yaml")["goal.xy_tolerance"] == 0.1
    written = Path("out.yaml").read_text()
    code, _, err = wclf("replay", bag, *BURGER, "--out", "out.yaml")
    assert code == 2 and "never overwritten" in err and Path("out.yaml").read_text() == written


def test_out_is_a_valid_file_even_with_nothing_to_change(wclf):
    wclf("replay", write("bag", blind_drive(1.0)), "--robot", "turtlebot4", "--out", "out.yaml")
    assert load("turtlebot4", "out.yaml") == load("turtlebot4")


@pytest.mark.parametrize(
    "words, cause",
    [(("--robot", "pendulum"), "needs a robot"), ((*BURGER, "--plot", "a.txt"), "must end in")],
)
def test_bad_arguments_are_refused_before_any_work(wclf, words, cause):
    code, _, err = wclf("replay", "no such bag", *words)
    assert code == 2 and cause in err


def share_in(picture, colour):
    distances = np.abs(np.asarray(picture.convert("RGB"), int) - colour).sum(axis=2)
    return (distances < 40).mean()


@pytest.mark.slow
def test_the_picture_shows_speeds_and_map_and_the_gif_the_mover(replay):
    orange, grey = (0xE6, 0x9F, 0x00), (0x55, 0x55, 0x55)
    events = drive(5.0, world__movers=[1.0, 1.6, 0.2, -0.4, 0.0])
    replay(events, "--plot", "run.png")
    picture = Image.open("run.png")
    right_third = picture.crop((2 * picture.width // 3, 0, picture.width, picture.height - 100))
    assert share_in(picture, orange) > 1e-3 and share_in(right_third, grey) > 1e-3
    replay(events, "--plot", "run.gif")
    gif = Image.open("run.gif")
    only_the_legend = share_in(gif, orange)
    gif.seek(gif.n_frames // 2)
    assert gif.n_frames > 20 and share_in(gif, orange) > 2.0 * only_the_legend


@pytest.mark.slow
@pytest.mark.parametrize("name", ["run.png", "run.gif"])
def test_a_single_message_can_be_drawn(replay, name):
    assert replay(blind_drive(0.05), "--plot", name).code == 0 and Image.open(name).width > 100


def test_a_thinned_stream_stays_even_and_bounded():
    sample = Thinned(10)
    for number in range(1000):
        sample.add(number)
    assert sample.items == list(range(0, 1000, 128))


@pytest.mark.slow
def test_memory_does_not_grow_with_the_messages(replay):
    peaks = []
    for seconds in 5.0, 30.0, 120.0:  # the first run loads the libraries
        bag = write(f"{seconds}", drive(seconds, simulator__scan_beams=2000), "sqlite3")
        tracemalloc.start()
        replay(bag)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 0.25 * sum(path.stat().st_size for path in bag.iterdir())
