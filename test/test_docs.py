"""The docs' examples run, and what is generated is current."""

import re
import shlex

import numpy as np
import pytest
from PIL import Image

from docs.pictures import IMAGES, PICTURES
from wclf_controller._parameters.reference import page

from .helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(name, language):
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def test_the_parameter_reference_is_current():
    assert (ROOT / "docs" / "parameters.md").read_text(encoding="utf-8") == page()


@pytest.mark.parametrize(
    "name, index",
    [pytest.param("python.md", 0, marks=pytest.mark.slow), ("safety.md", 0), ("safety.md", 1)],
)
def test_the_python_example_prints_what_it_says(capsys, name, index):
    example = blocks(name, "python")[index]
    exec(example, {})
    assert capsys.readouterr().out.split() == re.findall(r"^print.*# (\S+)", example, re.M) != []


@pytest.mark.parametrize(
    "name, exit_codes",
    [
        pytest.param("tutorial.md", [1, 1, 0, 0, 0, 1], marks=pytest.mark.slow),
        pytest.param("safety.md", [0, 1, 0, 0, 0], marks=pytest.mark.slow),
        pytest.param("checking.md", [0], marks=pytest.mark.slow),
        pytest.param("obstacles.md", [0], marks=pytest.mark.slow),
        pytest.param("worlds.md", [0], marks=pytest.mark.slow),
        ("files.md", [0, 0]),
        ("localisation.md", [0]),
        ("sensors.md", [0]),
    ],
)
def test_the_commands_print_what_their_comments_say(wclf, tmp_path, name, exit_codes):
    for block in blocks(name, "yaml"):
        (tmp_path / block.split()[1]).write_text(block, encoding="utf-8")
    codes = []
    for line in "".join(blocks(name, "sh")).splitlines():
        command, _, expected = line.partition(" # ")
        code, out, _ = wclf(*shlex.split(command)[1:])
        assert expected in out
        codes.append(code)
    assert codes == exit_codes


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")
    ):
        target = path.parent / file if file else path
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            plain = [re.sub(r"[^\w -]", "", each.lower()) for each in headings]
            assert anchor in [each.replace(" ", "-") for each in plain]


def test_each_picture_is_drawn_by_the_script_and_shown():
    shown = {
        name for page in PAGES for name in re.findall(r"images/(\S+)\)", page.read_text("utf-8"))
    }
    assert shown == set(PICTURES) == {path.name for path in IMAGES.iterdir()}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["idea.png", "cone.png", "planner.png", "people.png"])
def test_the_script_still_draws(tmp_path, name):
    PICTURES[name](tmp_path / name)
    with Image.open(tmp_path / name) as image:
        assert np.asarray(image.convert("L")).std() > 20.0
