"""Nav2's own BasicNavigator against the node."""

from math import hypot, nan, pi
from time import monotonic

import pytest
import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry, Path
from std_msgs.msg import Empty
from std_srvs.srv import SetBool

from wclf_controller._nodes.messages import path_message, pose_stamped
from wclf_controller._parameters.nodes import ACTIONS

from .harness import TIMEOUT
from .test_closed_loop import simulate

pytest.importorskip("nav2_msgs")
commander = pytest.importorskip("nav2_simple_commander.robot_navigator")
ALL = f"[{','.join(ACTIONS)}]"
SUCCEEDED, CANCELED, ABORTED = 4, 5, 6


@pytest.fixture
def navigator(probe):
    navigator = commander.BasicNavigator(namespace=probe.namespace)
    yield navigator
    rclpy.get_global_executor().remove_node(navigator)
    navigator.destroy_node()


def at(x, y, yaw=0.0, frame="odom"):
    return pose_stamped((x, y, yaw), frame)


def finish(navigator):
    """Return all the feedback."""
    feedback, end = [], monotonic() + TIMEOUT
    navigator.feedback = None
    while not navigator.isTaskComplete():
        assert monotonic() < end
        feedback += filter(None, [navigator.getFeedback()])
    return feedback


def under_way(navigator):
    navigator.feedback, end = None, monotonic() + TIMEOUT
    while navigator.getFeedback() is None:
        assert not navigator.isTaskComplete() and monotonic() < end
    return navigator.result_future


def check(navigator, future, status, words, code=None):
    rclpy.spin_until_future_complete(navigator, future, timeout_sec=TIMEOUT)
    result = future.result().result
    assert future.result().status == status
    if hasattr(result, "error_msg"):  # not in Humble
        assert words in result.error_msg and code in (None, result.error_code)
    return result


def test_all_four_actions_arrive_with_feedback(probe, navigator):
    truth = simulate(probe, actions=ALL)
    navigator.waitUntilNav2Active(localizer="bt_navigator")
    navigator.clearAllCostmaps()

    def arrive(x, y):
        feedback, true = finish(navigator), truth()
        assert navigator.getResult() == commander.TaskResult.SUCCEEDED
        assert (true["x"], true["y"]) == pytest.approx((x, y), abs=0.02)
        return feedback

    navigator.goToPose(at(1.0, 0.0))
    first, *_, last = arrive(1.0, 0.0)
    assert first.distance_remaining > 0.5 > last.distance_remaining
    assert first.estimated_time_remaining.sec >= 2 and last.navigation_time.sec >= 4
    assert last.current_pose.pose.position.x > 0.9 and last.current_pose.header.frame_id == "odom"
    navigator.goThroughPoses([at(1.6, 0.0), at(1.6, 0.6), at(1.0, 0.6, 3.0)])
    assert {now.number_of_poses_remaining for now in arrive(1.0, 0.6)} == {3, 2, 1}
    navigator.followWaypoints([at(0.6, 0.6, 3.0), at(0.6, 0.2)])
    assert {now.current_waypoint for now in arrive(0.6, 0.2)} == {0, 1}
    navigator.followPath(path_message([(0.6 + 0.05 * i, 0.2, 0.0) for i in range(21)], "odom"))
    assert max(now.speed for now in arrive(1.6, 0.2)) > 0.15


def test_cancel_pre_emption_and_shutdown_each_give_a_result(probe, navigator):
    controller = probe.drive(actions=ALL, odom_timeout=10)  # the base rests while Nav2's code spins
    teleop = probe.node.create_publisher(Twist, "wclf_controller/cmd_vel_in", 1)
    for order, status, words in (
        (navigator.cancelTask, CANCELED, "cancelled"),
        (lambda: navigator.followWaypoints([at(1.0, 0.0)]), ABORTED, "another goal"),
        (probe.send_goal, ABORTED, "another goal"),
        (lambda: teleop.publish(Twist()), ABORTED, "teleop took over"),
        (controller.popen.terminate, ABORTED, "shut down"),
    ):
        navigator.goToPose(at(3.0, 0.0))
        future = navigator.result_future
        probe.spin(0.2)
        probe.until(probe.moving)
        order()
        check(navigator, future, status, words)
        if "another" not in words:
            probe.until(probe.stopped)
    assert controller.popen.wait(TIMEOUT) == 0


def test_failures_name_their_cause(probe, navigator):
    simulate(probe, actions=ALL, blocked_timeout=0.5, fault_timeout=3, world__discs="[0.8,0.0,0.3]")
    for path, words, code in (
        (Path(), "no pose", 103),
        (path_message([(0, 0, 0), (nan, 0, 0)], "odom"), "NaN", 103),
        (path_message([(0, 0, 0), (1, 0, 0)], "moon"), "'moon'", 102),
        (path_message([(0, 0, 0), (2, 0, 0)], "odom"), "stands on the path", 104),
    ):
        navigator.followPath(path)
        check(navigator, navigator.result_future, ABORTED, words, code)
    assert probe.set(obstacles__max_detour=0.0).successful
    navigator.followWaypoints([at(2.0, 0.0), at(0.0, 0.0)])
    result = check(navigator, navigator.result_future, SUCCEEDED, "waypoint 0")
    assert len(result.missed_waypoints) == 1
    navigator.goToPose(at(-5.0, 0.0))
    future = under_way(navigator)
    probe.processes[0].end()
    check(navigator, future, ABORTED, "no odometry")
    assert navigator.isTaskComplete() and navigator.getResult() == commander.TaskResult.FAILED


@pytest.mark.parametrize("clock", [True, False])
def test_an_action_goes_on_after_a_pause(probe, navigator, clock):
    timing = {"use_sim_time": clock, "simulator__publish_clock": clock, "odom_timeout": 0.5}
    simulate(probe, actions=ALL, fault_timeout=0.5, **timing)
    probe.call(SetBool, "wclf_simulator/pause", data=False)  # by now the service is discovered
    navigator.goToPose(at(3.0, 0.0))
    future = under_way(navigator)
    probe.call(SetBool, "wclf_simulator/pause", data=True)
    assert "paused" in probe.reach("fault")["reason"]
    probe.spin(2.0)
    probe.call(SetBool, "wclf_simulator/pause", data=False)
    check(navigator, future, SUCCEEDED, "", 0)


def test_as_a_controller_server_it_takes_new_paths_without_stopping(probe, navigator):
    commands = probe.listen(Twist, "cmd_vel", 1000)
    simulate(probe, actions="[follow_path]", use_sim_time=True, simulator__publish_clock=True)
    navigator.clearLocalCostmap()
    odometry = probe.listen(Odometry, "odom")
    probe.until(lambda: odometry)
    futures = []
    for _ in range(8):
        x = odometry[-1].pose.pose.position.x
        navigator.followPath(path_message([(x, 0, 0), (4, 0, 0)], "odom"))
        futures.append(navigator.result_future)
        probe.spin(0.25)
    assert min(command.linear.x for command in commands[15:]) > 0.18
    for future in futures[:-1]:
        check(navigator, future, ABORTED, "another goal", 0)
    check(navigator, futures[-1], SUCCEEDED, "")
    services = [name for name, _ in probe.node.get_service_names_and_types()]
    assert f"{probe.namespace}/bt_navigator/get_state" not in services


def test_the_behaviours_succeed_with_feedback(probe, navigator):
    truth = simulate(probe, actions=ALL)
    navigator.driveOnHeading(0.5, 0.15)
    assert finish(navigator)[-1].distance_traveled == pytest.approx(0.5, abs=0.05)
    navigator.backup(0.3, 0.1)
    assert finish(navigator)[-1].distance_traveled == pytest.approx(0.3, abs=0.05)
    navigator.spin(-7.0)
    assert -7.1 < finish(navigator)[-1].angular_distance_traveled < -2 * pi
    assert check(navigator, navigator.result_future, SUCCEEDED, "", 0).total_elapsed_time.sec >= 2
    true = truth()
    assert (true["x"], true["y"], true["yaw"]) == pytest.approx((0.2, 0, 2 * pi - 7), abs=0.1)


def test_the_behaviours_fail_with_nav2s_codes(probe, navigator):
    simulate(probe, actions=ALL, world__walls="[-0.5,-1.0,-0.5,1.0]")
    for order, words, code in (
        (lambda: navigator.backup(1.0, 0.1), "collision ahead", 714),
        (lambda: navigator.backup(5.0, 0.1), "2 m backward", 713),
        (lambda: navigator.driveOnHeading(1.0, -0.1), "same sign", 724),
        (lambda: navigator.driveOnHeading(1.0, 0.05, 1), "time allowance", 721),
        (lambda: navigator.spin(nan), "angle", 700),
        (lambda: navigator.spin(30.0, 1), "time allowance", 701),
        (lambda: navigator.assistedTeleop(1), "time allowance", 731),
    ):
        order()
        check(navigator, navigator.result_future, ABORTED, words, code)


def test_without_a_scan_a_behaviour_stands_and_names_the_topic(probe, navigator):
    truth = simulate(probe, actions=ALL, fault_timeout=0.5, simulator__scan_rate=0)
    for order in navigator.spin, navigator.backup, navigator.driveOnHeading:
        order()
        check(navigator, navigator.result_future, ABORTED, f"nothing on {probe.namespace}/scan")
    assert list(truth().values())[:3] == [0.0, 0.0, 0.0]


def test_assisted_teleop_obeys_only_while_it_lasts(probe, navigator):
    truth = simulate(probe, actions=ALL, world__walls="[0.6,-1.0,0.6,1.0]")
    joystick, forward = probe.node.create_publisher(Twist, "cmd_vel_teleop", 1), Twist()
    preempt = probe.node.create_publisher(Empty, "preempt_teleop", 1)
    forward.linear.x = 0.2
    probe.node.create_timer(0.05, lambda: joystick.publish(forward))
    probe.spin(1.0)
    assert truth()["x"] == 0.0
    navigator.assistedTeleop(0)
    future = under_way(navigator)
    probe.until(lambda: "held back" in probe.status["reason"] and truth()["x"] > 0.4)
    preempt.publish(Empty())
    check(navigator, future, SUCCEEDED, "", 0)
    assert probe.reach("idle") and truth()["collisions"] == 0


def test_paths_are_planned_and_smoothed_beside_a_goal(probe, navigator):
    truth = simulate(probe, actions=ALL, world__discs="[0.0,1.0,0.3]")
    probe.send_goal((3.0, 0.0, 0.0))
    path = navigator.getPath(at(0.0, 0.0), at(0.0, 2.0, 1.0), use_start=True)
    first = navigator.goal_handle
    places = [each.pose.position for each in path.poses]
    assert path.header.frame_id == "odom" and hypot(places[-1].x, places[-1].y - 2.0) < 1e-6
    assert min(hypot(place.x, place.y - 0.8) for place in places) > 0.2
    assert len(navigator.smoothPath(path, check_for_collision=True).poses) > 30
    through = navigator.getPathThroughPoses(at(0.0, 0.0), [at(-1.0, -1.0), at(1.0, -1.0)])
    assert min(hypot(p.pose.position.x + 1, p.pose.position.y + 1) for p in through.poses) < 1e-6
    straight = path_message([(0.0, 0.0, 0.0), (0.0, 2.0, 0.0)], "odom")
    for ask, words, code in (
        (lambda: navigator.getPath(at(0.0, 0.0), at(0.0, 0.72)), "goal occupied", 206),
        (lambda: navigator.getPath(at(0.0, 0.0), at(1.0, 0.0, frame="moon")), "'moon'", 202),
        (lambda: navigator.getPathThroughPoses(at(0.0, 0.0), []), "empty", 309),
        (lambda: navigator.smoothPath(straight, check_for_collision=True), "collision", 503),
        (lambda: navigator.smoothPath(Path()), "no pose", 505),
    ):
        assert ask() is None
        check(navigator, navigator.result_future, ABORTED, words, code)
    assert check(navigator, first.get_result_async(), SUCCEEDED, "").path == path
    assert probe.reach("arrived") and truth()["x"] == pytest.approx(3.0, abs=0.02)
