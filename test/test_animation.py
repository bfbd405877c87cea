import numpy as np
import pytest
from PIL import Image

from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.world import WorldSettings
from wclf_controller._robot.geometry import Disc
from wclf_controller._simulation.retrace import retrace
from wclf_controller._simulation.robot_loop import ROBOT_COLUMNS
from wclf_controller._simulation.run import Run, add_sample
from wclf_controller._simulation.world import World, build_world

from .helpers import parameter_file

ROBOT, MOVER, TRACK = (0x56, 0xB4, 0xE9), (0xE6, 0x9F, 0x00), (0xD5, 0x5E, 0x00)
PLAN, SCAN = (0x00, 0x9E, 0x73), (0xCC, 0x79, 0xA7)
ABOVE_THE_LEGEND = 430  # rows


def pixels(gif, frame, colour):
    """Return the row and column of each pixel of about this colour."""
    gif.seek(frame)
    image = np.asarray(gif.convert("RGB"), int)[:ABOVE_THE_LEGEND]
    return np.argwhere(np.abs(image - colour).max(axis=2) < 20)


def places(path, colour):
    """Return the mean column and row of a colour, in the first frame and in the last."""
    with Image.open(path) as gif:
        for frame in 0, gif.n_frames - 1:
            yield pixels(gif, frame, colour).mean(axis=0)[::-1]


def test_a_gif_shows_robot_and_mover_on_their_ways_also_from_a_stored_run(wclf, tmp_path):
    lines = "world.movers: [0.0, 1.0, 0.1, 0.0, 0.1]", "world.walls: [-0.5, 2.0, 1.5, 2.0]"
    scene = "--params", parameter_file(tmp_path / "a.yaml", *lines), "--goal", 1, 0, 0
    assert (
        wclf("simulate", "turtlebot3_burger", *scene, "--csv", "a.csv", "--plot", "a.gif")[0] == 0
    )
    assert wclf("plot", "a.csv", *scene, "--plot", "b.GIF")[0] == 0
    for path in tmp_path / "a.gif", tmp_path / "b.GIF":
        (start, end), (low, high) = places(path, ROBOT), places(path, MOVER)
        assert end[0] - start[0] > 100 and abs(end[1] - start[1]) < 5
        assert low[1] - high[1] > 40 and path.stat().st_size < 400_000


@pytest.mark.slow
def test_a_gif_shows_the_scan_and_a_plan_that_leads_round_the_wall(wclf, tmp_path):
    wall = parameter_file(tmp_path / "a.yaml", "world.walls: [0.7, -0.6, 0.7, 0.6]")
    words = "simulate", "turtlebot4", "--params", wall, "--goal", 1.4, 0, 0, "--plot", "a.gif"
    assert wclf(*words)[0] == 0
    with Image.open(tmp_path / "a.gif") as gif:
        scan, plan = (pixels(gif, 10, colour) for colour in (SCAN, PLAN))
    (top, left), (bottom, right) = scan.min(axis=0), scan.max(axis=0)
    abreast = plan[(left - 10 <= plan[:, 1]) & (plan[:, 1] <= right + 10), 0]
    assert bottom - top > 100 and len(abreast)
    assert ((abreast < top) | (abreast > bottom)).all()


def test_the_plan_stays_although_the_stored_robot_stands_for_longer_than_ours_would():
    run = Run(ROBOT_COLUMNS, 3)
    for row in range(200):
        add_sample(run, (0.05 * row, *[0.0] * 7), "stop")
    moments = list(retrace(run, load("turtlebot3_burger", "obstacle_course"), {199}))
    assert len(moments[-1].belief.snapshot.path) and moments[0].belief is None


def test_a_stored_run_with_wild_numbers_can_be_animated_in_a_world(wclf, tmp_path):
    rows = ["0,0,0,0,0,0", "0,1e300,nan,inf,1e300,nan", "nan,1,1,1,-inf,9", "1e6,1,1,1,0,0"]
    lines = ["t,x,y,theta,v,omega,V,h,mode", *(f"{row},0,0,hold" for row in rows)]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    scene = "--params", "turtlebot3_burger", "--params", "obstacle_course"
    assert wclf("plot", "a.csv", *scene, "--plot", "a.gif")[0] == 0
    assert (tmp_path / "a.gif").stat().st_size > 1000


@pytest.mark.sweep(quick=3)
@pytest.mark.parametrize("times", [[0], [0, 0], [0, 500, 1000], [3, "nan", 1]])
@pytest.mark.parametrize("columns", ["x,u", "x,y,theta,v,omega"])
def test_any_stored_run_can_be_animated(wclf, tmp_path, times, columns):
    rows = [f"{t},{f'{i},' * len(columns.split(','))}0,0,hold" for i, t in enumerate(times)]
    (tmp_path / "a.csv").write_text("\n".join([f"t,{columns},V,h,mode", *rows]))
    assert wclf("plot", "a.csv", "--plot", "a.gif")[0] == 0
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.format == "GIF" and gif.n_frames <= len(times)


def test_the_flats_start_and_goal_are_clear_and_its_people_walk_through_nothing():
    settings = load("turtlebot3_burger", "flat")
    world = build_world(typed(WorldSettings, settings))
    assert all(
        world.gap(complex(*settings[f"simulator.{end}"][:2])) > 0.4 for end in ("start", "goal")
    )
    furniture = World(settings["world.discs"], settings["world.walls"])
    for time in np.arange(0.0, 60.0, 0.5):
        world.advance(time, Disc(-5j, 0.1))
        assert min(map(furniture.distance, world.bodies(time).centres)) > 0.15
        assert world.moving_after(time) or time > 20.0
    assert not world.moving_after(60.0)


def test_a_gif_shows_the_tracks_only_of_those_who_have_moved(wclf, tmp_path):
    counts = []
    for route in "[[0.0, 1.0], [3.0, 1.0]]", "[[1.0, 1.0]]":
        lines = (
            f'world.walkers: ["{route}"]',
            "world.walker_speeds: [0.5]",
            "world.walls: [-1.0, 2.0, 3.0, 2.0]",
        )
        scene = "--params", parameter_file(tmp_path / "a.yaml", *lines), "--goal", 0.5, 0, 0
        assert wclf("simulate", "turtlebot4", *scene, "--plot", "a.gif")[0] == 0
        with Image.open(tmp_path / "a.gif") as gif:
            counts.append(len(pixels(gif, gif.n_frames - 1, TRACK)))
    assert counts[0] > 100 and counts[1] == 0
