import csv
import io
import sys

import numpy as np
import pytest
from matplotlib.image import imread

from wclf_controller._simulation.csv_file import read_run

from .helpers import DATA, parameter_file


def is_a_picture(path):
    return imread(path)[..., :3].std() > 0.05


def test_simulate_writes_csv_alone_to_standard_output(wclf):
    code, out, err = wclf(
        "simulate", "paper_warmup", "--start", "-2", "3e0", "--duration", 10, "--csv", "-"
    )
    rows = list(csv.reader(io.StringIO(out)))
    assert code == 0 and rows[0] == ["t", "x1", "x2", "u", "V", "h", "mode"] and "converg" in err
    assert [float(cell) for cell in rows[-1][:3]] == pytest.approx([10, 0.024, -0.043], abs=0.001)


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize(
    "words, code, text",
    [
        ("turtlebot4 --goal -1e-1 1 3 --params obstacle_course", 0, "arrived"),
        ("turtlebot4 --goal 5 0 0 --duration 1", 1, "timeout"),
        ("paper_warmup --law wclf", 1, "failed after 0.51 s: the input explodes"),
        ("paper_unicycle --law wclf --start -2 3 0.785", 1, "infeasible"),
    ],
)
def test_simulate_reports_and_draws_how_it_ended(wclf, words, code, text):
    result = wclf("simulate", *words.split(), "--plot", "run.png", "--csv", "run.csv")
    assert result[0] == code and text in result[1] and is_a_picture("run.png")
    assert wclf("plot", "run.csv", "--plot", "again.png")[0] == 0 and is_a_picture("again.png")


@pytest.mark.parametrize(
    "words, message",
    [
        ("simulate pendulm", "did you mean 'pendulum'"),
        ("simulate pendulum --start 1", "one for each of theta, omega"),
        ("simulate turtlebot4 --start 1 2", "needs 3 numbers"),
        ("simulate pendulum --start nan 0", "not a finite number"),
        ("simulate pendulum --duration 0", "not above zero"),
        ("simulate pendulum --duration 1e9", "simulator.duration"),
        ("simulate pendulum --goal 1 2 3", "--goal is for robots"),
        ("simulate pendulum --csv missing/run.csv", "no directory missing"),
        ("simulate pendulum --plot run.doc", "must end in .png"),
        ("simulate mine.yaml --csv mine.yaml", "would be overwritten"),
        ("simulate mine.yaml", "no initial state"),
        ("check mine.yaml", "set check.lower"),
        ("check pendulum --plot a.png --slice theta x", "out of: theta, omega"),
        ("paper --out mine.yaml", "mine.yaml"),
        ("plot mine.yaml", "is no run"),
        ("plot absent.csv", "cannot read absent.csv"),
        ("goto 1 2 0,5", "not a finite number"),
    ],
)
def test_bad_input_exits_with_2_and_loses_nothing(wclf, tmp_path, words, message):
    system = "system: {states: [x], inputs: [u], dynamics: [u]}"
    before = parameter_file(tmp_path / "mine.yaml", system, "wclf.V: x^2").read_text()
    code, out, err = wclf(*words.split())
    assert (code, out) == (2, "") and message in err
    assert (tmp_path / "mine.yaml").read_text() == before


@pytest.mark.slow
def test_paper_draws_five_figures_and_a_table(wclf, tmp_path):
    code, out, err = wclf("paper", "--out", "figures")
    pictures = sorted((tmp_path / "figures").glob("*.png"))
    assert code == 0 and len(pictures) == 5 and "start 1 of 4" in err
    assert all(is_a_picture(p) and p.with_suffix(".pdf").exists() for p in pictures)
    failed = [line.split()[:2] for line in out.splitlines() if " failed " in line]
    assert {law for _, law in failed} == {"wclf"} and failed.count(["paper_warmup", "wclf"]) == 2


@pytest.mark.slow
def test_check_draws_a_slice(wclf):
    words = "check paper_unicycle --no-barrier --plot slice.png --slice x theta --at 0 2 0"
    code, out, _ = wclf(*words.split())
    assert code == 1 and "FAIL  inclusion" in out and is_a_picture("slice.png")


@pytest.mark.parametrize("name, columns", [("robot_run", 3), ("system_run", 2)])
def test_stored_runs_still_open_whole(name, columns):
    run, lines = read_run(DATA / f"{name}.csv"), (DATA / f"{name}.csv").read_text().splitlines()
    assert run.x.shape == (len(lines) - 1, columns)
    assert run.x[-1, 0] == float(lines[-1].split(",")[1])


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ",").encode(),
        lambda text: ("my run\n\n" + text.replace("\n", ",\n") + ",,,\n").encode(),
        lambda text: (text + "0.06,3.2").encode(),
    ],
    ids=["bom", "utf-16", "decimal commas", "title and empty cells", "cut off"],
)
def test_a_resaved_run_reads_the_same(tmp_path, resave):
    (tmp_path / "run.csv").write_bytes(resave((DATA / "system_run.csv").read_text()))
    ours, clean = read_run(tmp_path / "run.csv"), read_run(DATA / "system_run.csv")
    assert np.array_equal(ours.x, clean.x) and ours.modes == clean.modes


def test_the_demo_without_ros_names_the_extra_to_install(wclf, monkeypatch):
    monkeypatch.setattr("wclf_controller._cli.demo.isolate", lambda: None)
    monkeypatch.setitem(sys.modules, "wclf_controller._nodes.client", None)  # its import fails
    code, _, err = wclf("demo")
    assert code == 2 and "pip install 'wclf_controller[jazzy]'" in err
