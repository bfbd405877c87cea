"""Draw the manual's pictures from runs of the product: `make pictures`, or name some of them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from PIL import Image

from benchmarks.public import public_path
from benchmarks.recorded.catalogue import NEATO, NEATO_VALUES, unpacked
from wclf_controller._analysis.report import all_found, examine
from wclf_controller._analysis.subject import Retuned, subject_of
from wclf_controller._api import Controller
from wclf_controller._cli.main import main as wclf
from wclf_controller._parameters.fields import typed
from wclf_controller._parameters.files import load
from wclf_controller._parameters.robot import RobotSettings
from wclf_controller._parameters.settings import Settings
from wclf_controller._plots.animation import People
from wclf_controller._plots.belief import BeliefArtists
from wclf_controller._plots.elements import draw_heading, draw_path, draw_safe_set, levels, on_grid
from wclf_controller._plots.scene import Scene, draw_scene, outline_of
from wclf_controller._plots.style import (
    BLUE,
    GREEN,
    LIGHT_GREY,
    ORANGE,
    RED,
    SAFE,
    SKY,
    figure,
    legend_below,
)
from wclf_controller._replay.bag.topics import Names
from wclf_controller._replay.run import replay
from wclf_controller._robot.geometry import wrap
from wclf_controller._simulation.retrace import Belief, Moment
from wclf_controller._simulation.robot_loop import drive, pilot_and_base

IMAGES = Path(__file__).with_name("images")
_PIXELS_PER_INCH = 115
_COLOURS = 128
_RECORDING = next(bag for bag in NEATO if "teleop" in bag.path)
_EXCERPT = 5.0, 31.0  # s of it
_CROSSING = {
    "simulator.goal": (4.0, 0.0, 0.0),
    "world.walls": [-1.0, 2.4, 5.0, 2.4, -1.0, -2.4, 5.0, -2.4],
    "world.walkers": [
        "[[5.0, 0.1], [-1.0, 0.1]]",
        "[[3.4, -2.0], [2.0, 2.0]]",
        "[[-0.5, 1.5], [5.0, 1.7]]",
    ],
    "world.walker_speeds": [0.7, 0.8, 1.0],
    "world.walker_starts": [1.5, 3.0, 2.0],
}
_CART = {
    "robot.footprint": "[[0.2, 0.25], [-0.6, 0.25], [-0.6, -0.25], [0.2, -0.25]]",
    "limits.max_linear_velocity": 1.0,
    "limits.max_angular_velocity": 1.2,
    "limits.max_linear_acceleration": 0.8,
    "obstacles.sensor_x": 0.19,
    "simulator.start": (0.0, 0.4, 0.0),
    "simulator.goal": (0.0, 2.0, 1.57),
    "world.walls": [-3.0, 0.0, 4.0, 0.0],
}


def _shrink(path: Path, width: int) -> None:
    with Image.open(path) as image:
        small = image.convert("RGB")
    small.thumbnail((width, width))
    small.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path)


@contextmanager
def _picture(width: float, height: float, path: Path, columns: int) -> Iterator[Figure]:
    with figure(width, height, path) as drawing:
        yield drawing
        legend_below(drawing, columns)
    _shrink(path, round(_PIXELS_PER_INCH * width))


class _Drive:
    """A simulated drive that has arrived, and all that the controller knew on the way."""

    def __init__(self, settings: Settings) -> None:
        pilot, base = pilot_and_base(settings)
        world, moments, rows = base.world, [], []
        for _ in drive(pilot, base):
            moments.append(Moment(world.bodies(base.time), world.seen(base.time), Belief.of(pilot)))
            rows.append((base.time, *base.pose))
        if pilot.status()[0] != "arrived" or base.collisions:
            raise RuntimeError(f"the drive ended {pilot.status()}, with {base.collisions} contacts")
        self.times = np.array(rows)[:, 0]
        self.poses = np.array(rows)[:, 1:]
        self.beliefs: list[Any] = [moment.belief for moment in moments]
        outline = outline_of(pilot.settings.body)
        self.scene = Scene(world, settings["simulator.goal"], outline, moments)

    def draw(self, axes: Axes, time: float) -> None:
        """Draw the world, the robot and its belief at that time."""
        row = int(self.times.searchsorted(time))
        pose = self.poses[row]
        draw_scene(axes, self.scene, LIGHT_GREY)
        if self.scene.world.moving:
            People(axes, self.scene.moments).show(row)
        axes.plot(*self.poses[: row + 1, :2].T, color=BLUE, label="driven")
        BeliefArtists(axes).show(self.beliefs[row])
        axes.add_patch(Polygon(self.scene.body(pose), facecolor=SKY, edgecolor=BLUE, zorder=3))
        draw_heading(axes, pose, 2.0 * self.scene.outline.real.max(), "black")
        axes.set(title=f"{time:g} s", xlabel="x (m)", aspect="equal")


def idea(path: Path) -> None:
    """The pendulum under `V` alone, and under the switching law."""
    settings = load("pendulum")
    subject = subject_of(settings)
    bare = subject._replace(pair=Retuned(subject.pair, bare=True))
    stuck = np.array([each.state for each in all_found(examine(bare, settings, 0, _quiet, 0.0))])
    grid = np.linspace(-4.5, 4.5, 181), np.linspace(-7.5, 5.0, 201)
    V, h = on_grid(grid, lambda *state: levels(subject.pair, state), 2)
    titles = {"wclf": "$V$ alone: the runs fail", "switching": "With the barrier: all converge"}
    with _picture(7.4, 3.3, path, 3) as drawing:
        for axes, (law, title) in zip(drawing.subplots(1, 2, sharey=True), titles.items()):
            if law == "switching":
                draw_safe_set(axes, grid, h)
            axes.contour(*grid, V, np.arange(1, 7) ** 2, colors=[LIGHT_GREY], linewidths=0.6)
            axes.plot([], [], color=LIGHT_GREY, linewidth=0.6, label="levels of $V$")
            axes.plot(*stuck.T, ".", color=RED, markersize=2, label="$V$ cannot decrease")
            for start in np.reshape(settings["paper.starts"], (-1, 2)):
                run = Controller.from_file("pendulum", law=law).simulate(start)
                if run.ok != (law == "switching"):
                    raise RuntimeError(f"the {law} law's run is {run.outcome}")
                draw_path(axes, run, BLUE, not run.ok)
            axes.plot(0.0, 0.0, "o", color=GREEN, label="goal")
            axes.set(
                title=title, xlabel="angle (rad)", xlim=grid[0][[0, -1]], ylim=grid[1][[0, -1]]
            )
        drawing.axes[0].set_ylabel("rate (rad/s)")


def cone(path: Path) -> None:
    """A robot that starts with its back to the goal."""
    task = {"simulator.start": (0.0, 0.0, 2.3), "simulator.goal": (1.3, 0.0, 1.2)}
    run = _Drive(load("turtlebot3_burger", overrides=task))
    driving = [each.snapshot for each in run.beliefs if each.snapshot.state == "driving"]
    times = run.times[: len(driving)]
    middles, halves = np.array([each.safe_headings[0] for each in driving]).T
    bearings = [wrap(middle - each.pose[2]) for middle, each in zip(middles, driving)]
    with _picture(7.4, 2.9, path, 5) as drawing:
        plane, chart = drawing.subplots(1, 2)
        for time in 0.0, 3.0, 5.5:
            row = int(run.times.searchsorted(time))
            pose = run.poses[row]
            edges = middles[row] + halves[row] * np.linspace(-1.0, 1.0, 9)
            wedge = complex(*pose[:2]) + 0.36 * np.append(np.exp(1j * edges), 0.0)
            plane.fill(wedge.real, wedge.imag, facecolor=SAFE, edgecolor=GREEN, label="cone")
            plane.add_patch(Polygon(run.scene.body(pose), fill=False, edgecolor=SKY))
            plane.annotate(f"{time:g} s", (pose[0], pose[1] - 0.2), ha="center")
            draw_heading(plane, pose, 0.24, "black")
        plane.plot(*run.poses[:, :2].T, color=BLUE, label="driven")
        plane.plot(*run.scene.goal[:2], "o", color=GREEN, label="goal")
        plane.set(xlabel="x (m)", ylabel="y (m)", aspect="equal", ylim=(-0.5, 0.6))
        chart.fill_between(times, -halves, halves, facecolor=SAFE, edgecolor=GREEN)
        chart.plot(times, bearings, color="black", label=r"bearing $\beta$ (rad)")
        chart.plot(times, [each.distance_left for each in driving], color=ORANGE, label="$D$ (m)")
        chart.set(xlabel="time (s)")


def response(path: Path) -> None:
    """What the model, as learned by then, makes of a real robot's commands."""
    if not (clone := public_path(_RECORDING.clone)):
        return
    settings = typed(RobotSettings, load("turtlebot3_burger", overrides=NEATO_VALUES))
    with unpacked(_RECORDING, clone) as bag:
        rows = replay(bag, settings, Names(), _quiet).trace.speeds.items
    rows = [row for row in rows if _EXCERPT[0] <= row.time <= _EXCERPT[1]]
    times = [row.time for row in rows]
    with _picture(7.4, 3.2, path, 3) as drawing:
        panels = drawing.subplots(2, sharex=True)
        for index, (axes, name) in enumerate(zip(panels, ("speed (m/s)", "turn rate (rad/s)"))):
            commanded, predicted, measured = np.array([row[2:] for row in rows])[:, :, index].T
            axes.step(times, commanded, where="post", color=SKY, label="commanded")
            axes.plot(times, predicted, color=ORANGE, linewidth=2.2, label="learned model")
            axes.plot(times, measured, ".-", color="black", linewidth=0.5, ms=3, label="odometry")
            axes.set_ylabel(name)
        panels[-1].set_xlabel("time (s)")


def planner(path: Path) -> None:
    """The flat without its people."""
    nobody = {f"world.{name}": () for name in ("walkers", "walker_speeds", "walker_starts")}
    run = _Drive(load("turtlebot3_burger", "flat", overrides=nobody))
    _draw_moments(run, (2.0, 13.0, 31.0), 2.7, path)


def unseen(path: Path) -> None:
    """A cart with a blind rear, which starts beside a wall."""
    run = _Drive(load("jackal", overrides=_CART))
    with _picture(9.6, 2.9, path, 9) as drawing:
        for axes, time in zip(drawing.subplots(1, 3, sharex=True, sharey=True), (0.2, 3.5, 6.0)):
            run.draw(axes, time)
            edge = run.beliefs[int(run.times.searchsorted(time))].snapshot.unseen
            axes.plot(edge.real, edge.imag, ".", color=ORANGE, markersize=2.5, label="unseen")
            axes.set(xlim=(-1.0, 2.8), ylim=(-0.3, 2.4))
        drawing.axes[0].set_ylabel("y (m)")


def people(path: Path) -> None:
    """Three people who do not make way."""
    run = _Drive(load("turtlebot4", overrides=_CROSSING))
    _draw_moments(run, (3.5, 5.0, 7.0), 2.9, path)


def _draw_moments(run: _Drive, times: tuple[float, ...], height: float, path: Path) -> None:
    with _picture(9.6, height, path, 9) as drawing:
        for axes, time in zip(drawing.subplots(1, len(times), sharex=True, sharey=True), times):
            run.draw(axes, time)
        drawing.axes[0].set_ylabel("y (m)")


def _quiet(*_: object) -> None:
    pass


def _by_command(words: str) -> Callable[[Path], None]:
    def draw(path: Path) -> None:
        if wclf([*words.split(), "--plot", str(path)]):
            raise RuntimeError(f"wclf {words} failed")
        if path.suffix == ".png":
            _shrink(path, 6 * _PIXELS_PER_INCH)

    return draw


PICTURES = {
    **{f"{draw.__name__}.png": draw for draw in (idea, cone, response, unseen, planner, people)},
    "proof.png": _by_command("check pendulum --prove"),
    "demo.gif": _by_command("simulate turtlebot3_burger --params flat"),
    "quadrotor.gif": _by_command("simulate quadrotor"),
    "swap.gif": _by_command("simulate swap"),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"unknown picture {', '.join(unknown)}: choose from {', '.join(PICTURES)}")
    for file in sys.argv[1:] or PICTURES:
        print(file, flush=True)
        PICTURES[file](IMAGES / file)
