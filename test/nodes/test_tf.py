"""These need the real tf2_ros, which has no wheel."""

from math import hypot, pi

import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped

from wclf_controller._nodes.messages import stamp_at, write_pose
from wclf_controller._nodes.runtime.node import LATCHED

from .test_closed_loop import simulate

pytest.importorskip("tf2_ros")


def localise(probe, correction, topic="tf", frames=("map", "odom"), offset=(0,)):
    """Send `correction[0]` for as long as that list is not empty, `offset[0]` seconds ahead."""
    from tf2_msgs.msg import TFMessage

    publisher = probe.node.create_publisher(TFMessage, topic, 10)

    def publish():
        for pose in correction:
            message = TransformStamped(child_frame_id=frames[1])
            message.header.frame_id = frames[0]
            now = probe.node.get_clock().now().nanoseconds
            message.header.stamp = stamp_at(now + offset[0] * 10**9)
            write_pose(message.transform.translation, message.transform.rotation, pose)
            publisher.publish(TFMessage(transforms=[message]))

    probe.node.create_timer(0.05, publish)


def test_a_map_goal_follows_corrections_and_stops_on_a_stale_transform(probe):
    correction = [(1.0, 0.0, 0.0)]
    localise(probe, correction)
    probe.drive()
    probe.send_goal((4.0, 0.0, 0.0), "map")
    probe.until(lambda: probe.status["xy_error"] == "3" and probe.moving())
    correction[:] = [(2.5, 0.0, 0.0)]
    probe.until(lambda: probe.status["xy_error"] == "1.5")
    correction.clear()
    assert "stale" in probe.reach("fault")["reason"]
    probe.until(probe.stopped)
    correction[:] = [(2.5, 0.0, 0.0)]
    probe.until(probe.moving)


def test_the_simulated_robot_reaches_a_map_goal(probe):
    localise(probe, [(1.0, 0.0, pi / 2)])
    truth = simulate(probe, transform_timeout=5)
    probe.send_goal((1.0, 0.5, pi / 2), "map")
    probe.reach("arrived")
    true = truth()
    assert hypot(true["x"] - 0.5, true["y"]) < 0.02 and abs(true["yaw"]) < 0.03


def test_the_lidars_mount_comes_from_tf_before_the_parameters(probe):
    truth = simulate(probe, "turtlebot4", world__discs=[1.0, 0.0, 0.2], simulator__speedup=2)
    assert probe.set(obstacles__sensor_yaw=-1.0).successful
    probe.spin(1.0)
    probe.send_goal((2.0, 0.0, 0.0))
    probe.reach("arrived")
    assert truth()["collisions"] == 0


def test_a_restarted_simulators_transforms_replace_the_old_but_for_the_static_ones(probe):
    from tf2_msgs.msg import TFMessage

    correction, offset = [(1.0, 0.0, 0.0)], [1000]
    localise(probe, correction, offset=offset)
    fixed = TransformStamped(child_frame_id="map")
    fixed.header.frame_id, fixed.transform.translation.x = "site", 1.0
    probe.node.create_publisher(TFMessage, "tf_static", LATCHED).publish(
        TFMessage(transforms=[fixed])
    )
    probe.drive()
    probe.send_goal((5.0, 0.0, 0.0), "site")
    probe.until(lambda: probe.status["xy_error"] == "3" and probe.moving())
    correction[0], offset[0] = (2.5, 0.0, 0.0), 0
    probe.until(lambda: probe.status["xy_error"] == "1.5" and probe.moving())


def test_the_simulators_localiser_takes_an_initial_pose(probe):
    exact = {"simulator__localiser_noise": 0.0, "simulator__localiser_yaw_noise": 0.0}
    lasting = {"simulator__localiser": "amcl", "simulator__localiser_correlation": 1.0}
    truth = simulate(probe, transform_timeout=5, **exact, **lasting)
    message = PoseWithCovarianceStamped()
    message.header.frame_id = "map"
    write_pose(message.pose.pose.position, message.pose.pose.orientation, (0.0, 1.0, 0.0))
    publisher = probe.node.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
    probe.until(publisher.get_subscription_count)
    publisher.publish(message)
    probe.spin(0.5)
    probe.send_goal((0.5, 1.0, 0.0), "map")
    probe.reach("arrived")
    true = truth()
    assert hypot(true["x"] - 0.5, true["y"]) < 0.02
