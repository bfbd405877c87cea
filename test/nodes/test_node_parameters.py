import pytest
from rcl_interfaces.srv import DescribeParameters, GetParameters

from wclf_controller._parameters.files import load

from ..helpers import parameter_file


def get(probe, *names):
    return probe.call(GetParameters, "wclf_controller/get_parameters", names=list(names)).values


def test_changes_apply_live_and_all_or_nothing(probe):
    probe.drive()
    assert probe.set(limits__max_linear_velocity=0.1, limits__max_angular_velocity=1).successful
    probe.until(lambda: probe.velocity == (0.1, 0.0))
    for bad, reason in (
        ({"limits__min_linear_velocity": 0.08}, "is above limits.max_linear_velocity"),
        ({"goal__xy_tolerance": -1.0}, "range"),
        ({"goal__xy_tolerance": -1}, "must be 0.001 to 10 m"),
        ({"goal__xy_tolerance": float("nan")}, "goal.xy_tolerance"),
        ({"law": 3}, "switching, relaxed, wclf"),
        ({"goal__xy_tolerence": 0.1}, "did you mean 'goal.xy_tolerance'"),
        ({"simulator__delay": 0.1}, "not a parameter of this node"),
        ({"record_file": "x.csv"}, "read-only"),
    ):
        result = probe.set(limits__max_linear_velocity=0.05, **bad)
        assert not result.successful and reason in result.reason
    probe.spin(0.2)
    assert probe.velocity == (0.1, 0.0)
    assert get(probe, "limits.max_linear_velocity")[0].double_value == 0.1


def test_descriptors_carry_unit_and_range(probe):
    probe.start()
    probe.reach("waiting")
    service = "wclf_controller/describe_parameters"
    (descriptor,) = probe.call(DescribeParameters, service, names=["odom_timeout"]).descriptors
    assert "[s]" in descriptor.description and descriptor.floating_point_range[0].to_value == 10.0


@pytest.mark.sweep(quick=1)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_node_and_command_read_a_file_alike(probe, tmp_path, encoding):
    values = {
        "barrier.epsilon": "2e-3",
        "odom_timeout": "2",
        "goal.stall_timeout": "010",
        "obstacles.source": "off",
    }
    path = parameter_file(tmp_path / "mine.yaml", *(f"{k}: {v}" for k, v in values.items()))
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    probe.start("controller_node", "turtlebot4", path)
    probe.reach("waiting")
    names, settings = [*values, "robot.radius"], load("turtlebot4", path)
    assert [v.string_value or v.double_value for v in get(probe, *names)] == [
        settings[n] for n in names
    ]


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize(
    "line, message",
    [
        ("limits.max_linear_velocty: 0.1", "did you mean 'limits.max_linear_velocity'"),
        ("odom_timeout: 0,5", "write 0.5"),
        ("simulator.start: [1, 0.5, 0]", "mine.yaml:3"),
        ("record_file: /no/such/folder/run.csv", "cannot be written"),
    ],
)
def test_a_bad_file_ends_the_node_with_the_reason(probe, tmp_path, line, message):
    controller = probe.start("controller_node", parameter_file(tmp_path / "mine.yaml", line))
    probe.until(lambda: controller.popen.poll() == 2)
    assert message in controller.log


def test_a_file_with_nothing_of_ours_gets_a_warning(probe, tmp_path):
    (tmp_path / "other.yaml").write_text("other:\n  ros__parameters:\n    max_particles: 500\n")
    controller = probe.start("controller_node", tmp_path / "other.yaml")
    probe.until(lambda: "other.yaml applies to" in controller.log)
    assert "no parameter value applied" in controller.log
