"""These need the real tf2_ros, which has no wheel."""

from math import hypot, pi

import pytest
from geometry_msgs.msg import TransformStamped

from wclf_controller._nodes.messages import stamp_at, write_pose

from .test_closed_loop import simulate

pytest.importorskip("tf2_ros")


def localise(probe, correction):
    """Send map -> odom as `correction[0]`, for as long as that list is not empty."""
    from tf2_msgs.msg import TFMessage

    publisher = probe.node.create_publisher(TFMessage, "tf", 10)

    def publish():
        for pose in correction:
            message = TransformStamped(child_frame_id="odom")
            message.header.frame_id = "map"
            message.header.stamp = stamp_at(probe.node.get_clock().now().nanoseconds)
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
