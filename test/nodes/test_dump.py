"""Tune live, dump, and load or restart: the same values.

Where `ros2` is installed it does the dumping and loading; elsewhere rclpy's own functions do.
"""

import shutil

import pytest
import yaml
from rcl_interfaces.srv import GetParameters, ListParameters, SetParameters
from rclpy import parameter

from wclf_controller._parameters.files import load

from ..helpers import parameter_file

TUNED = {"barrier__epsilon": 5e-06, "barrier__recovery_rate": 2.5}
SYSTEM = (
    'system.states: ["x", "y"]',
    'system.inputs: ["n"]',
    'system.dynamics: ["y", "n - k * x"]',
    "constants.k: 5e-06",
    'wclf.V: "x^2 + y^2"',
    'barrier.h: "y"',
    "limits.lower: [-.inf]",
    "limits.upper: [1e-05]",
)


def values(probe):
    names = probe.call(ListParameters, "wclf_controller/list_parameters").result.names
    found = probe.call(GetParameters, "wclf_controller/get_parameters", names=names).values
    return dict(zip(names, map(parameter.parameter_value_to_python, found)))


def ros2_param(probe, verb, *words):
    node = f"{probe.namespace}/wclf_controller"
    process = probe.run(["ros2", "param", verb, "--no-daemon", "--spin-time", "3", node, *words])
    probe.until(lambda: process.popen.poll() is not None)
    assert process.popen.returncode == 0 and "failed" not in process.log, process.log
    return process.log


def dump(probe, path):
    if shutil.which("ros2"):
        path.write_text(ros2_param(probe, "dump"))
    else:
        node = f"{probe.namespace}/wclf_controller"
        path.write_text(yaml.dump({node: {"ros__parameters": values(probe)}}))
    return path


def load_live(probe, path):
    if shutil.which("ros2"):
        ros2_param(probe, "load", str(path))
    else:
        nodes = [f"{probe.namespace}/wclf_controller"]
        sent = list(parameter.parameter_dict_from_yaml_file(str(path), True, nodes).values())
        answer = probe.call(SetParameters, "wclf_controller/set_parameters", parameters=sent)
        assert [result.reason for result in answer.results if not result.successful] == []


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("executable", ["controller_node", "system_controller_node"])
def test_a_dump_restores_the_values_live_at_start_up_and_in_wclf(probes, tmp_path, executable):
    first, second = probes(), probes()
    system = parameter_file(tmp_path / "system.yaml", *SYSTEM)
    file = "turtlebot4" if executable == "controller_node" else system
    first.start(executable, file)
    first.reach("waiting")
    shipped, before = values(first), dump(first, tmp_path / "before.yaml")
    assert first.set(**TUNED).successful
    tuned, after = values(first), dump(first, tmp_path / "after.yaml")
    for path, expected in (before, shipped), (after, tuned):
        load_live(first, path)
        assert values(first) == expected

    after.write_text(after.read_text().replace(first.namespace, second.namespace))
    second.start(executable, after)
    second.reach("waiting")
    assert values(second) == tuned != shipped
    expected = load(file, overrides={name.replace("__", "."): v for name, v in TUNED.items()})
    read, names = load(after), tuned.keys() & expected.keys()
    assert {name: read[name] for name in names} == {name: expected[name] for name in names}


def test_later_values_win_over_a_dump_and_its_nulls_load(probe, tmp_path):
    path = tmp_path / "dump.yaml"
    old = {"odom_timeout": 2.0, "enable_stamped_cmd_vel": None, "barrier.recovery_rate": None}
    path.write_text(yaml.dump({f"{probe.namespace}/wclf_controller": {"ros__parameters": old}}))
    probe.start("controller_node", "turtlebot4", path, odom_timeout=3, barrier__recovery_rate=2)
    probe.reach("waiting")
    assert values(probe)["odom_timeout"] == 3.0
    load_live(probe, path)
    now = values(probe)
    assert (now["odom_timeout"], now["barrier.recovery_rate"]) == (2.0, "unset")


def test_numbers_that_arrive_as_text_are_numbers(probe, tmp_path):
    probe.start("system_controller_node", parameter_file(tmp_path / "system.yaml", *SYSTEM))
    probe.reach("waiting")
    assert probe.set(
        barrier__epsilon="5e-06", limits__upper=["1e3"], limits__lower="[-2]"
    ).successful
    now = values(probe)
    assert [now[n] for n in ("barrier.epsilon", "limits.upper", "limits.lower")] == [
        5e-6,
        [1e3],
        [-2.0],
    ]
    for bad in {"barrier__epsilon": "0,5"}, {"odom_timeout": "1e9"}, {"constants__k": "1e-3"}:
        assert not probe.set(**bad).successful
    assert values(probe) == now
