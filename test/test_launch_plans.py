from pathlib import Path

import pytest
import yaml

from wclf_controller import WclfError
from wclf_controller._launch.plans import LAUNCHES
from wclf_controller._parameters.files import load
from wclf_controller._parameters.nodes import ACTIONS

from .helpers import ROOT, parameter_file


def plan(name, **given):
    planner, arguments = LAUNCHES[name]
    return planner({key: default for key, (default, _) in arguments.items()} | given)


def test_each_launch_file_has_a_plan():
    assert {path.name for path in (ROOT / "launch").glob("*.py")} == {
        f"{n}.launch.py" for n in LAUNCHES
    }


@pytest.mark.parametrize("name", sorted(LAUNCHES.keys() - {"robot", "nav2"}))
def test_no_simulation_can_move_a_real_robot(name):
    processes, environment = plan(name)
    assert environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    assert environment["ROS_DOMAIN_ID"] == "77"
    assert all(("cmd_vel", "sim/cmd_vel") in p.remappings for p in processes if p.vital)


def test_a_real_robot_gets_the_watchdog_and_its_users_file_last(tmp_path):
    mine = parameter_file(tmp_path / "mine.yaml", "odom_timeout: 1")
    given = {"robot": "turtlebot4", "params_file": str(mine), "namespace": "/tb1", "rviz": "True"}
    (controller, watchdog, rviz), environment = plan("robot", **given, cmd_vel_topic="mux/in")
    assert (controller.executable, watchdog.executable) == ("controller_node", "watchdog_node")
    assert controller.parameters[0].endswith("turtlebot4.yaml") and controller.parameters[1] == str(
        mine
    )
    assert ("cmd_vel", "mux/in") in watchdog.remappings and watchdog.namespace == "tb1"
    assert environment == {} and not rviz.vital
    with open(rviz.arguments[1]) as view:
        assert (
            yaml.safe_load(view)["Visualization Manager"]["Tools"][1]["Topic"]["Value"]
            == "goal_pose"
        )


def test_nav2_serves_all_actions_or_leaves_clicked_goals_to_the_navigator():
    whole, watchdog = plan("nav2", robot="jackal").processes
    assert len(whole.parameters[-1]["actions"]) == 11 and watchdog.executable == "watchdog_node"
    inside = plan("nav2", robot="jackal", actions="['follow_path']").processes[0]
    assert inside.parameters[-1]["actions"] == ["follow_path"]
    assert "goal_pose" in dict(inside.remappings) and "goal_pose" not in dict(whole.remappings)
    assert "actions" not in plan("robot", robot="jackal").processes[0].parameters[-1]


def test_the_simulation_for_nav2s_scripts_has_a_map_a_localiser_and_all_actions(tmp_path):
    controller, simulator, _ = plan("nav2_sim").processes
    *files, values = simulator.parameters
    settings = load(*files, overrides=values)
    assert settings["simulator.localiser"] == "amcl" and settings["obstacles.use_map"]
    assert Path(settings["world.map"]).is_file()
    assert controller.parameters[-1]["actions"] == list(ACTIONS)
    (mine := tmp_path / "mine.yaml").touch()
    assert plan("nav2_sim", map=str(mine)).processes[1].parameters[-1]["world.map"] == str(mine)
    with pytest.raises(WclfError, match=r"map:=none\.yaml is no file"):
        plan("nav2_sim", map="none.yaml")


def test_the_robot_is_never_guessed(monkeypatch):
    monkeypatch.setenv("TURTLEBOT3_MODEL", "waffle_pi")
    assert plan("robot").processes[0].parameters[0].endswith("turtlebot3_waffle_pi.yaml")
    monkeypatch.delenv("TURTLEBOT3_MODEL")
    with pytest.raises(WclfError, match="say which robot"):
        plan("robot")


def test_each_shipped_turtlebot3_is_a_model_and_no_other(monkeypatch):
    for file in (ROOT / "config").glob("turtlebot3_*.yaml"):
        monkeypatch.setenv("TURTLEBOT3_MODEL", file.stem.removeprefix("turtlebot3_"))
        assert plan("robot").processes[0].parameters[0].endswith(file.name)
    monkeypatch.setenv("TURTLEBOT3_MODEL", "pizza")
    with pytest.raises(WclfError, match="TURTLEBOT3_MODEL is 'pizza', but must be one of: burger"):
        plan("robot")


def test_only_rviz_has_to_be_told_the_tf_convention():
    given = {"robot": "turtlebot3_burger", "namespace": "tb1", "rviz": "true"}
    controller, _, rviz = plan("robot", **given).processes
    assert "/tf" not in dict(controller.remappings) and ("/tf", "tf") in rviz.remappings
    rviz = plan("robot", **given, prefixed_frames="true").processes[-1]
    assert "/tf" not in dict(rviz.remappings) and rviz.arguments[-2:] == ("-f", "tb1/odom")


@pytest.mark.parametrize("start, state", [("2", [3.0, -2.0]), ("[1, -0.5]", [1.0, -0.5])])
def test_start_by_number_or_by_value(start, state):
    values = plan("system", start=start, law="relaxed").processes[1].parameters[-1]
    assert values == {"simulator.start": state, "law": "relaxed"}


def test_the_goal_is_sent_by_goto_unless_there_is_none():
    assert plan("turtlebot_sim", goal="1 -2 0").processes[-1].arguments[:4] == (
        "goto",
        "1.0",
        "-2.0",
        "0.0",
    )
    assert all(p.executable != "wclf" for p in plan("turtlebot_sim", goal="none").processes)


@pytest.mark.parametrize(
    "name, given, message",
    [
        ("turtlebot_sim", {"goal": "1 2"}, "must be 3 number"),
        ("turtlebot_sim", {"goal": "1,5 2 0"}, "must be 3 number"),
        ("turtlebot_sim", {"robot": "pendulum"}, "not a file for controller_node"),
        ("turtlebot_sim", {"namespace": "my robot"}, "may hold letters"),
        ("turtlebot_sim", {"rviz": "maybe"}, "true or false"),
        ("turtlebot_sim", {"domain_id": "999"}, "0 to 232"),
        ("turtlebot_sim", {"actions": "dance"}, "must be one of: navigate_to_pose"),
        ("paper_unicycle", {"start": "5"}, "must be 3 number"),
        ("system", {"law": "best"}, "switching, relaxed, wclf"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_starts(name, given, message):
    with pytest.raises(WclfError, match=message):
        plan(name, **given)


def test_a_file_that_misses_the_namespace_is_refused(tmp_path):
    (tmp_path / "a.yaml").write_text("wclf_controller:\n  ros__parameters:\n    law: relaxed\n")
    with pytest.raises(WclfError, match="applies to /tb1/wclf_controller"):
        plan("robot", robot="turtlebot4", namespace="tb1", params_file=str(tmp_path / "a.yaml"))


def test_with_a_simulated_localiser_the_goal_is_in_the_map(tmp_path):
    mine = parameter_file(tmp_path / "mine.yaml", "simulator.localiser: amcl")
    assert "--frame" not in plan("turtlebot_sim").processes[-1].arguments
    goto = plan("turtlebot_sim", params_file=str(mine)).processes[-1]
    assert goto.arguments[-2:] == ("--frame", "map")
