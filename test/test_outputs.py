"""What the commands write is whole, and costs no input, recording or stranger's file."""

import os
import resource
import shutil
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from wclf_controller._simulation.csv_file import RunWriter

from .helpers import ROOT, parameter_file

SHORT = "simulate", "pendulum", "--duration", "0.2"
HEADER = "t,x,y,theta,v,omega,V,h,mode\n"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refused(wclf, *words):
    before = contents()
    code, _, error = wclf(*words)
    assert code == 2 and contents() == before
    return error


@contextmanager
def full_disk():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.fixture
def site(wclf, tmp_path):
    Image.fromarray(np.full((40, 40), 254, np.uint8)).save("site.png")
    Path("site.yaml").write_text(
        "image: site.png\nresolution: 0.1\norigin: [-2, -2, 0]\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.2\n"
    )
    Path("walks.txt").write_text("0 1 1 1\n10 1 1 2\n")
    parameter_file(tmp_path / "world.yaml", "world: {map: site.yaml, walks: walks.txt}")
    shutil.copy(ROOT / "test/data/robot_run.csv", "site.csv")
    os.link("site.png", "linked.png")


@pytest.mark.parametrize(
    "words",
    [
        "plot site.csv",
        "plot site.csv --plot site.png",
        "plot site.csv --plot linked.png",
        "simulate turtlebot4 --csv walks.txt",
        "simulate turtlebot4 --csv site.yaml",
        "simulate turtlebot4 --plot site.png",
        "replay absent.mcap --robot turtlebot4 --plot site.png",
    ],
)
def test_no_file_that_an_input_names_is_replaced(wclf, site, words):
    assert "used twice" in refused(wclf, *words.split(), "--params", "world.yaml")


@pytest.mark.parametrize(
    "words, name",
    [
        ("plot site.csv", "site.png"),
        ("demo", "wclf_demo.png"),
        ("paper --out .", "pendulum.pdf"),
        ("paper --out .", "outcomes.txt"),
    ],
)
def test_a_name_that_was_not_typed_spares_a_strangers_file(wclf, site, words, name):
    Path(name).write_text("mine")
    assert f"{name} would be overwritten" in refused(wclf, *words.split())


def test_own_work_and_a_typed_name_are_replaced(wclf, site):
    assert wclf("plot", "site.csv", "--plot", "site.png")[0] == 0
    first = Path("site.png").read_bytes()
    assert wclf("plot", "site.csv", "--goal", "1", "1", "0")[0] == 0
    assert Path("site.png").read_bytes() != first


@pytest.mark.parametrize("old", sorted((ROOT / "test/data").rglob("*run*.csv")), ids=str)
def test_a_simulation_of_any_release_is_replaced(wclf, old):
    shutil.copy(old, "run.csv")
    wclf(*SHORT, "--csv", "run.csv")
    assert len(Path("run.csv").read_text().splitlines()) == 22


@pytest.mark.parametrize("times", [(0, 0.05, 0.1001), (0.25, 0.5), ()])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_recording_of_any_release_is_kept(wclf, times, encoding):
    rows = "".join(f"{t},0,0,0,0,0,1,1,decrease\n" for t in times)
    Path("run.csv").write_text(HEADER + rows, encoding)
    assert "is a recording" in refused(wclf, *SHORT, "--csv", "run.csv")


def test_so_is_a_new_one_whose_clock_is_as_even_as_a_simulations(wclf):
    with Path("run.csv").open("w") as file:
        writer = RunWriter(file, ["x", "u"], recording=True)
        for step in range(5):
            writer.write((0.25 * step, 0.0, 0.0, 1.0, 1.0), "decrease")
    assert "is a recording" in refused(wclf, *SHORT, "--csv", "run.csv")


@pytest.mark.parametrize("name", ["a.mcap", "a.db3.zstd", "a.bag", "metadata.yaml"])
def test_so_is_a_bag(wclf, name):
    Path("a.mcap").touch()
    Path(name).write_text("recorded")
    assert "is a recording" in refused(wclf, *SHORT, "--csv", name)


@pytest.mark.parametrize("name", ["run.csv", "run.png", "run.pdf"])
def test_a_full_disk_leaves_the_old_file_whole(wclf, name):
    words = *SHORT, "--csv" if name == "run.csv" else "--plot", name
    wclf(*words)
    with full_disk():
        assert f"cannot write {name}: File too large" in refused(wclf, *words)
    assert os.listdir() == [name]


def test_a_link_and_the_files_mode_stay(wclf):
    Path("real.csv").touch(0o640)
    Path("link.csv").symlink_to("real.csv")
    wclf(*SHORT, "--csv", "link.csv")
    assert Path("link.csv").is_symlink() and Path("real.csv").read_text().startswith("t,theta")
    assert Path("real.csv").stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_to(wclf):
    os.mkfifo("pipe")
    end = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    wclf(*SHORT, "--csv", "pipe")
    assert os.read(end, 7) == b"t,theta" and Path("pipe").is_fifo()
    os.close(end)


@pytest.mark.parametrize("name", ["loop.csv", "loop.csv/run.csv", "n" * 300])
def test_a_name_that_leads_nowhere_is_given_in_the_error(wclf, name):
    Path("loop.csv").symlink_to("loop.csv")
    assert f"cannot write {name}: " in refused(wclf, *SHORT, "--csv", name)
