"""What was released keeps working. test/data holds it as it was written: add, but never edit."""

import csv
import inspect
import re
from functools import reduce
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

import wclf_controller
from wclf_controller import Controller
from wclf_controller._launch.plans import LAUNCHES
from wclf_controller._missions.route_file import read_route
from wclf_controller._parameters.files import find_config, load
from wclf_controller._parameters.table import SPECS
from wclf_controller._simulation.csv_file import read_run

from .helpers import DATA, RELEASES, ROOT

STORED = [path for path in sorted(DATA.rglob("*.*")) if path.parent.name != "routes"]
FILES = [path for path in STORED if path.suffix == ".yaml" and path.stem != "interface"]
RUNS = [path for path in STORED if path.suffix == ".csv"]
each_release = pytest.mark.parametrize("released", RELEASES.values(), ids=list(RELEASES))


def short(path):
    return str(path.relative_to(DATA))


def flatten(values, prefix=""):
    for key, value in values.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


@pytest.mark.parametrize("path", FILES, ids=short)
def test_a_stored_parameter_file_opens_whole(path):
    (section,) = yaml.safe_load(path.read_text(encoding="utf-8")).values()
    settings = load(path)
    for name, value in flatten(section["ros__parameters"]):
        if value in (None, "unset"):
            assert settings[name] in (None, ())
        elif isinstance(value, list):
            assert list(settings[name]) == value
        else:
            assert settings[name] == value


@pytest.mark.parametrize(
    "path", [path for path in FILES if path.stem.startswith(("turtlebot", "jackal"))], ids=short
)
def test_a_stored_robot_still_arrives(wclf, path):
    assert wclf("simulate", path, "--goal", 0.5, 0.3, 1)[0] == 0


@pytest.mark.parametrize("path", sorted(DATA.glob("*/routes/*")), ids=short)
def test_a_stored_route_gives_the_poses_that_it_gave(path):
    old = RELEASES[path.parents[1].name]["routes"][path.name]
    for kind, exact in ("stops", False), ("path", True):
        poses, frame, _ = read_route(path, exact)
        np.testing.assert_allclose(poses, old[kind], atol=1e-12)
        assert frame == old["frame"]


@pytest.mark.parametrize("path", RUNS, ids=short)
def test_a_stored_run_opens_whole(path):
    _, *rows = csv.reader(path.read_text().splitlines())
    run = read_run(path)
    table = np.column_stack([run.t, run.x, run.u, run.V, run.h])
    np.testing.assert_array_equal(table, np.array([row[:-1] for row in rows], float))
    assert run.modes == [row[-1] for row in rows]


@each_release
def test_every_parameter_takes_what_it_took(released):
    for name, old in released["parameters"].items():
        spec = SPECS[name]
        low, high = old.get("range", (spec.low, spec.high))
        assert spec.kind == old["kind"] and spec.low <= low and high <= spec.high, name
        assert set(spec.choices) >= set(old.get("choices", ())), name
        assert set(spec.users) >= set(old["nodes"]) and spec.live >= old["live"], name


@each_release
def test_python_calls_keep_their_arguments_and_results(released):
    assert set(wclf_controller.__all__) >= set(released["names"])
    for name, old in released["python"].items():
        function = reduce(getattr, name.split("."), wclf_controller)
        now = inspect.signature(function).parameters.values()
        # A required argument may become optional.
        words = {p.name if p.name in old else str(p.replace(annotation=p.empty)): p for p in now}
        assert [word for word in words if word in old] == old
        for word in words.keys() - old:  # a new argument is optional, and displaces none
            later = list(words)[list(words).index(word) :]
            assert "=" in word
            assert all(words[w].kind >= inspect.Parameter.KEYWORD_ONLY for w in later if w in old)
    for owner, names in released.get("properties", {}).items():
        assert [name for name in names if not hasattr(getattr(wclf_controller, owner), name)] == []
    system = Controller(["x"], ["u"], ["u"], "x^2", **dict.fromkeys(released["options"]))
    results = system.step([1.0]), system.simulate([1.0], 0.1), system.check([-1.0], [1.0])
    for result, fields in zip(results, released["results"].values()):
        assert [field for field in fields if not hasattr(result, field)] == []


@each_release
def test_commands_keep_their_flags(wclf, released):
    for command, flags in released["flags"].items():
        code, out, _ = wclf(command, "--help")
        assert code == 0 and set(re.findall(r"--[a-z-]+", out)) >= set(flags), command


@each_release
def test_launch_arguments_and_shipped_names_stay(released):
    for name, old in released["launch"].items():
        assert {
            key: default for key, (default, _) in LAUNCHES[name][1].items()
        }.items() >= old.items()
    assert all(find_config(name).is_file() for name in released["configs"])


def test_the_version_is_the_same_everywhere(wclf):
    version = ElementTree.parse(ROOT / "package.xml").findtext("version")
    assert wclf("--version")[:2] == (0, f"wclf {version}\n")
    assert f'version="{version}"' in (ROOT / "setup.py").read_text()
