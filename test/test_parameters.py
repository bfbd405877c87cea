import re
from contextlib import nullcontext

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._parameters.files import check_addressee, find_config, load, read_values
from wclf_controller._parameters.settings import resolve
from wclf_controller._parameters.table import SPECS
from wclf_controller._simulation.robot_loop import simulate_robot

from .helpers import burger, parameter_file

FOOTPRINT = "[[0.3, 0.2], [-0.3, 0.2], [-0.3, -0.2], [0.3, -0.2]]"


def test_every_default_is_within_its_own_range():
    assert all(spec.convert(spec.default) == spec.default for spec in SPECS.values())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, encoding, newline):
    text = "\ufeff" * (encoding == "utf-16-be") + "# größer\n" + find_config("pendulum").read_text()
    (tmp_path / "saved.yaml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert load(tmp_path / "saved.yaml") == load("pendulum")


@pytest.mark.parametrize(
    "line, name, value",
    [
        ("barrier.epsilon: 1e-3", "barrier.epsilon", 0.001),
        ("odom_timeout: 2", "odom_timeout", 2.0),
        ("limits: {allow_reverse: yes}", "limits.allow_reverse", True),
        ("obstacles.source: off", "obstacles.source", "off"),
        ("simulator.start: [1, 2, 3]", "simulator.start", (1.0, 2.0, 3.0)),
        ("world.discs: []", "world.discs", ()),
        ("world.walls: unset", "world.walls", ()),
        ("simulator.step: null", "simulator.step", None),
        ("record_file: y", "record_file", "y"),
        ("record_file: '12'", "record_file", "12"),
    ],
)
def test_values_are_typed_as_ros_types_them(tmp_path, line, name, value):
    read = load(parameter_file(tmp_path / "a.yaml", line))[name]
    assert (read, type(read)) == (value, type(value))


@pytest.mark.parametrize(
    "line, message",
    [
        ("odom_timeout: 0,5", "write 0.5, with a decimal point"),
        ("odom_timeout: '0.5'", "without quotes"),
        ("\todom_timeout: 0.5", "a tab: use spaces"),
        ("limits:\xa0\n      max_linear_velocity: 0.1", "a no-break space: use spaces"),
        ("record_file: run.csv\xa0", "a no-break space: use spaces"),
        ("record_file: “run.csv”", 'use " instead'),
        ("simulator.start: [1, 0.5, 0]", "write [1.0, 0.5, 0.0]"),
        ("system.states: [x, y]", 'write "y"'),
        ("system.states: [y]", "put it in quotes"),
        ("law: relaxed", "already set at"),
        ("limits.max_linear_velocty: 0.1", "did you mean 'limits.max_linear_velocity'"),
        ("odom_timeout: -1", "must be 0.05 to 10 s"),
        ("odom_timeout: .nan", "must be 0.05 to 10 s"),
        ("odom_timeout: true", "must be a number"),
        ("odom_timeout:", "has no value"),
        ("pair: wedge", "one of: cone, corridor"),
        ("robot.footprint: [[1, 0], [-1, 1], [-1, -1]]", "put it in quotes"),
        ("world.discs: [[1, 2, 3]]", "one flat list"),
        ("simulator.goal: []", "cannot be unset or empty"),
        ("odom_timeout: null", "cannot be unset or empty"),
        ("solver: *other", "aliases"),
        ("solver: " + "[" * 5000, "nested more than"),
    ],
)
def test_a_mistake_names_the_line_and_the_fix(tmp_path, line, message):
    with pytest.raises(WclfError, match=r"a\.yaml:4: .*" + re.escape(message)):
        load(parameter_file(tmp_path / "a.yaml", "law: switching", line))


def test_a_mistake_after_a_word_processors_line_ends_is_named(tmp_path):
    (tmp_path / "a.yaml").write_text("/**:\u2028  ros__parameters:\u2028    law: [", "utf-8")
    with pytest.raises(WclfError, match=r"a\.yaml:3: not valid YAML"):
        load(tmp_path / "a.yaml")


def test_a_file_is_found_by_a_path_from_windows(tmp_path):
    walks = tmp_path / "people" / "walks.txt"
    walks.parent.mkdir()
    walks.touch()
    file = parameter_file(tmp_path / "a.yaml", r"world.walks: people\walks.txt")
    assert read_values(file) == {"world.walks": str(walks)}


@pytest.mark.parametrize(
    "content, message",
    [
        (b"/**:\n  odom_timeout: 1.0\n", r":2: values belong under .*ros__parameters"),
        (b"/**:\n  ros_parameters:\n    law: wclf\n", "did you mean 'ros__parameters'"),
        (b"/**:\n  # gr\xf6\xdfer\n", ":2: this line is not UTF-8"),
        (b"other_node:\n  ros__parameters:\n    speed: 1\n", "no value applies"),
        (b"# nothing\n", "is empty"),
        (b"#" * 300_000, "larger than the limit"),
    ],
    ids=range(6),
)
def test_a_bad_file_names_the_cause(tmp_path, content, message):
    (tmp_path / "a.yaml").write_bytes(content)
    with pytest.raises(WclfError, match=message):
        load(tmp_path / "a.yaml")


def test_a_users_file_needs_only_what_differs(tmp_path):
    mine = parameter_file(tmp_path / "mine.yaml", "limits.max_linear_velocity: 0.1")
    assert load("turtlebot4", mine) == {**load("turtlebot4"), "limits.max_linear_velocity": 0.1}


@pytest.mark.parametrize(
    "pattern, applies",
    [("/**", True), ("/**/wclf_controller", True), ("/tb1/*", True), ("wclf_controller", False)],
)
def test_node_patterns(tmp_path, pattern, applies):
    (tmp_path / "a.yaml").write_text(f"{pattern}:\n  ros__parameters:\n    law: relaxed\n")
    assert bool(read_values(tmp_path / "a.yaml", ["/tb1/wclf_controller"])) == applies


@pytest.mark.parametrize(
    "values, message",
    [
        ({"limits__min_linear_velocity": 0.3}, "is above limits.max_linear_velocity"),
        ({"pair": "corridor"}, "raise goal.xy_tolerance"),
        ({"world__discs": [1.0, 2.0]}, "3 numbers a disc"),
        ({"world__movers": [1.0, 2.0, 0.0, 0.1, 0.1]}, "world.movers has a radius of 0"),
        ({"world__mover_times": [1.0, 2.0]}, "2 numbers for each mover"),
        ({"wclf__V": "x^2"}, "system.states is missing"),
    ],
)
def test_a_bad_combination_gives_the_reason(values, message):
    with pytest.raises(WclfError, match=message):
        burger(**values)


def test_a_map_is_found_beside_the_file_that_names_it_before_the_working_directory(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine").mkdir()
    mine = parameter_file(tmp_path / "mine" / "a.yaml", "world.map: map.yaml")
    for folder in tmp_path, tmp_path / "mine":
        (folder / "map.yaml").touch()
        assert load(mine)["world.map"] == str(folder / "map.yaml")


@pytest.mark.parametrize(
    "sections, is_refused",
    [
        ("wclf_controller", True),
        ("/b/wclf_controller", True),
        ("my_controller", True),
        ("/** wclf_controller", True),
        ("/** wclf_controler", True),
        ("/**", False),
        ("/** /b/wclf_controller", False),
        ("/** controller_server", False),
        ("/a/wclf_controller wclf_controller", False),
        ("/**/wclf_controller", False),
        ("wclf_simulator", False),
    ],
)
def test_values_must_not_miss_the_node_that_they_are_for(tmp_path, sections, is_refused):
    path = tmp_path / "robot.yaml"
    body = ":\n  ros__parameters:\n    robot.radius: 0.2\n"
    path.write_text("".join(section + body for section in sections.split()))
    check_addressee(path, "watchdog", "/a/wclf_watchdog")  # which needs no radius
    with pytest.raises(WclfError, match="this node is /a/") if is_refused else nullcontext():
        check_addressee(path, "controller", "/a/wclf_controller")


@pytest.mark.parametrize(
    "values, wheel, warns",
    [
        ({}, 0.21, False),
        ({"robot.radius": 0.15}, 0.21, False),
        ({"limits.max_linear_velocity": 0.3}, 0.21, True),
        ({"limits.max_linear_velocity": 0.26, "robot.wheel_separation": 0.287}, 0.26, False),
        ({"limits.max_linear_velocity": 1.0, "robot.footprint": FOOTPRINT}, 1.0, False),
    ],
    ids=str,
)
def test_only_a_burger_gets_the_burgers_wheel_limit(values, wheel, warns, caplog):
    run = simulate_robot(resolve(values | {"simulator.goal": (2.0, 0.0, 0.0)}))
    assert np.array(run.u)[:, 0].max() == pytest.approx(wheel, rel=0.02)
    assert ("limits.max_wheel_velocity keeps" in caplog.text) == warns
