"""Route files as people save them."""

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._missions.route_file import read_route

from . import route_writers

POSES = [(1.5, 0.0, 0.0), (1.5, -2.0, -np.pi / 2)]
ECHO = "header:\n  stamp:\n    sec: 1\n  frame_id: map\npose:\n  position:\n    x: 1.5\n    y: {}\n    z: 0.0\n  orientation:\n    x: 0.0\n    y: 0.0\n    z: {}\n    w: 1.0\n"  # noqa: E501
ECHOED = [ECHO.format(0, 0), ECHO.format(-2, -1)]
LAYOUTS = {
    "bare": "1.5,0,0\n1.5,-2,-1.5708",
    "header": "name, X (m), Y (m), Theta [rad]\ndoor,1.5,0,0\n\n'desk', 1.5, -2e0, -1.5708\n,,,\n",
    "spreadsheet": 'sep=;\n"yaw (°)";"x";"y"\n0;1,5;0\n-90;1,5;-2\n',
    "quoted commas": 'x,y,yaw_deg\n"1,5",0,0\n"1,5",-2,-90\n',
    "tabs": "x\ty\tyaw\n1,5\t0\t0\n1,5\t-2\t-1,5708\n",
    "numpy": "# my route\n# x y yaw\n1.5e+00  0 0\n1.5 -2   -1.5708  # the desk\n",
    "title": "Route 1\n\nname,x,y,yaw\nhall; left,1.5,0,0\ndesk,1.5,-2,-1.5708\n",
    "quaternions": "1.5,0,0,0,0,0,1\n1.5,-2,0,0,0,-1,1\n",
    "one heading left out": "x,y,yaw\n1.5,0,0\n1.5,-2,\n",
    "rows": "- [1.5, 0, 0]\n- [1.5, -2, -1.5708]\n",
    "fields": "frame_id: map\nposes:\n- {x: 1.5, y: 0, yaw: 0}\n- {x: 1.5, y: -2, yaw_deg: -90}",
    "names": "door: {x: 1.5, y: 0, theta: 0}\ndesk: [1.5, -2, -1.5708]\n",
    "json": '{"poses": [{"x": 1.5, "y": 0, "yaw": 0}, {"x": "1.5", "y": -2}]}',
    "echoed goals": "---\n".join([*ECHOED, ""]),
    "echoed path": "poses:\n" + "".join("- " + pose.replace("\n", "\n  ")[:-2] for pose in ECHOED),
    "Nav2's panel": "waypoints:\n"
    "  waypoint0:\n    pose: [1.5, 0, 0]\n    orientation: [1, 0, 0, 0]\n"
    "  waypoint1:\n    pose: [1.5, -2, 0]\n    orientation: [0.707, 0, 0, -0.707]\n",
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize(
    "encoding, end", [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_every_layout_gives_the_same_route(tmp_path, name, encoding, end):
    (tmp_path / "route").write_bytes(LAYOUTS[name].replace("\n", end).encode(encoding))
    poses, frame, _ = read_route(tmp_path / "route", exact=False)
    np.testing.assert_allclose(poses, POSES, atol=1e-4)
    assert frame == ("map" if "frame_id" in LAYOUTS[name] else "")


@pytest.mark.parametrize("writer", [route_writers.table, route_writers.document])
def test_a_route_is_read_right_or_refused(tmp_path, writer):
    for seed in range(1500):
        written = writer(seed)
        (path := tmp_path / written.name).write_bytes(written.data)
        try:
            errors = np.subtract(read_route(path, exact=False).poses, written.poses)
        except WclfError as error:
            assert not written.must_open, f"seed {seed}: {error}"
        else:
            errors[:, 2] = np.sin(errors[:, 2] / 2.0)
            assert np.abs(errors).max() < 1e-4, f"seed {seed}"


@pytest.mark.parametrize(
    "comment",
    [
        "x and y",
        "x, y and yaw of each stop",
        "stops as x y yaw",
        "along x, then y",
        "Positions x, y are in the map frame",
        "x is forward, y is left, and the yaw is about z",
        "The heading is measured from x toward y",
        "x and y in m, yaw in rad",
        "Columns: x [m], y [m], yaw [rad] (map frame)",
        "Route for robot X, building Y",
        "x, y, yaw - recorded on Monday, by the night shift",
        "Each line is a pose (x, y, theta)",
        "[x, y, yaw]",
    ],
)
def test_prose_about_x_and_y_is_no_header(tmp_path, comment):
    (tmp_path / "route.csv").write_text(f"# {comment}\n1.5,0,0 # start\n1.5,-2,-1.5708")
    np.testing.assert_allclose(read_route(tmp_path / "route.csv", False).poses, POSES, atol=1e-4)


def test_fields_are_named_that_are_left_over_where_no_heading_was_found(tmp_path):
    (tmp_path / "route.csv").write_text("name,x,y,yaw,kurs\n,1,0,,90\ndesk,2,0,0,90")
    assert read_route(tmp_path / "route.csv", exact=False).unread == ["kurs"]
    assert read_route(tmp_path / "route.csv", exact=True).unread == []


def test_a_spreadsheet_error_in_an_ignored_column_loses_no_stop(tmp_path):
    rows = "name,x,y,yaw", "#N/A,1.5,0,0", "#old,9,9,0", "desk,1.5,-2,-1.5708 #REF! was here"
    (tmp_path / "route.csv").write_text("\n".join(rows))
    np.testing.assert_allclose(read_route(tmp_path / "route.csv", False)[0], POSES, atol=1e-4)


def test_a_recorded_run_is_a_path(tmp_path):
    (tmp_path / "run.csv").write_text("t,x,y,theta,h,mode\n0,0,0,0,inf,stop\n1,1,2,3,nan,stop\n")
    np.testing.assert_allclose(read_route(tmp_path / "run.csv", True)[0], [(0, 0, 0), (1, 2, 3)])


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "no pose"),
        ("x,y,yaw\n", "no pose"),
        ("poses: []", "no pose"),
        ("1,2\n", "add a yaw"),
        ("1,2,0\n1,nan,0", "line 2: y is 'nan'"),
        ("1,2,0\n#DIV/0!,3,0\n4,5,0", "line 2: x is '#DIV/0!'"),
        ("#REF!,2,0\n4,5,0", "line 1 is neither a pose"),
        ('x;y\n1;2\n"#N/A";3\n4;5', "line 3: x is '#N/A'"),
        ("1\t2\t0\n3\t4\t#VALUE!", "line 2: yaw is '#VALUE!'"),
        ("1,2,90", "name it yaw_deg"),
        ("1,5,2,5", "line 1 has 4 value"),
        ("x,y\n1,5,2", "3 values for 2 columns"),
        ("x,y,x\n1,2,3", "x twice"),
        ("east,north\n1,2", "header with the columns x and y"),
        ("- {x: 1, y: 2, yaww: 1}", "'yaww' is unknown"),
        ("- {x: 1, yaw: 1}", "line 1 has no y"),
        ("- [1, 2, 0]\n- '...'", "line 2 is not a pose"),
        ("- [1, 2", "not YAML"),
        ("name,x,y\na,1,2\nTotal,1,2", "line 3 is a total"),
        ("- {x: 1, y: 2, direction: SOUTH}", "'direction' is unknown, and may be a heading"),
        ("x,y,z,w\n1,2,0.7,0.7", "'w' is unknown"),
        ("x,y,phi,psi\n1,2,0,1", "'phi' is unknown"),
        ("x,y,order\n1,2,2\n2,2,1", "line 3 is out of the order in 'order'"),
        ("poses: {a: [1, 2], b: [2, 2]}\nplan: [b, a]", "'plan' is not read"),
        ("x,y,yaw,unit\n1,2,3,deg", "'unit: deg' is not read"),
        ("# heading in degrees\n1 2 3", "header with yaw_deg"),
        ("# x [mm] y [mm]\n100 200\n300 200", "write metres"),
        ("name,x,y,yaw\n#1,1,2,0\ndesk,2,2,0", "line 2 may be a stop or a comment"),
        ("x coord y coord\n1 2 3", "give each column one name"),
        ("1\t2\t0\n3\t\t1", "line 2 has no y"),
        ('name,x,y\n"door,1,2\ndesk,2,2', "check its quotes"),
        ("poses: &a [*a]", "not a pose"),
        pytest.param("[" * 200, "nested", id="deep"),
        pytest.param("1,2,0\n" * 20_001, "limit of 20,000", id="long"),
    ],
)
def test_a_bad_route_is_refused_before_ros_starts(wclf, tmp_path, text, cause):
    (tmp_path / "route.txt").write_text(text)
    with pytest.raises(WclfError, match=cause):
        read_route(tmp_path / "route.txt", exact=False)
    code, _, error = wclf("goto", "--frame", "map", "route.txt")
    assert code == 2 and error.startswith("error: route.txt: ")


@pytest.mark.parametrize(
    "encoding, header, name",
    [
        ("cp1252", "Größe;x;y;yaw (°)", "Küche"),
        ("cp1251", "имя;x;y;yaw (°)", "Кухня"),
        ("cp850", "name x y yaw_deg", "voilà_sofá"),
        ("mac_roman", "name;x;y;yaw_deg", "Küche"),
        ("shift_jis", "名前,x,y,yaw_deg", "台所の表"),
    ],
)
def test_names_in_a_legacy_code_page_do_not_matter(tmp_path, encoding, header, name):
    mark = header[header.index("x") - 1]
    rows = [mark.join([name, *values]) for values in (("1.5", "0", "0"), ("1.5", "-2", "-90"))]
    (tmp_path / "route.csv").write_bytes("\r\n".join([header, *rows]).encode(encoding))
    np.testing.assert_allclose(read_route(tmp_path / "route.csv", False)[0], POSES, atol=1e-4)


@pytest.mark.parametrize(
    "encoding, text",
    [
        ("cp850", "x,y,yaw (°)\n1,2,3"),
        ("cp1253", "x,y,θ\n1,2,3\n2,2,3"),
        ("cp1252", "x,y,yaw,frame_id\n1,2,3,küche"),
    ],
)
def test_a_unit_or_a_frame_in_one_is_in_doubt(tmp_path, encoding, text):
    (tmp_path / "route.csv").write_bytes(text.encode(encoding))
    with pytest.raises(WclfError, match="line 2: .* save the file as UTF-8"):
        read_route(tmp_path / "route.csv", False)
