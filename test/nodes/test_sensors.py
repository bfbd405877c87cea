"""Point clouds and further scans over DDS, and the simulator's stand-in for AMCL."""

import numpy as np
import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped
from lifecycle_msgs.srv import GetState
from rclpy.qos import QoSProfile, ReliabilityPolicy, qos_profile_sensor_data
from sensor_msgs.msg import LaserScan, PointCloud2

from wclf_controller._nodes.messages import cloud_message, read_cloud, scan_message, stamp_at
from wclf_controller._nodes.runtime.node import LATCHED
from wclf_controller._robot.sensors.scan import Scan

from ..robot.test_clouds import POINTS, cloud_of
from .test_closed_loop import simulate


def test_a_cloud_reads_as_it_was_sent():
    cloud = cloud_of(POINTS, rows=2, order=">", padding=3)._replace(frame="camera", stamp=12.5)
    read = read_cloud(cloud_message(cloud, stamp_at(12_500_000_000)))
    assert read._replace(data=bytes(read.data)) == cloud


def test_the_robot_drives_only_while_each_sensor_delivers(probe):
    probe.act_as_base()
    lists = {"obstacles__point_clouds": "[depth]", "obstacles__extra_scans": "[rear]"}
    probe.start(goal__stall_timeout=600, robot__learn=False, **lists)
    probe.reach("idle")
    probe.send_goal()
    scan = Scan(0.0, -1.0, 0.01, np.full(200, np.inf, np.float32), frame="base_link")
    cloud = cloud_of(POINTS + 3.0)
    sent = {"rear": scan_message(scan, stamp_at(0))}
    publishers = {
        topic: probe.node.create_publisher(kind, topic, qos_profile_sensor_data)
        for topic, kind in (("rear", LaserScan), ("depth", PointCloud2))
    }
    probe.node.create_timer(0.1, lambda: [publishers[t].publish(m) for t, m in sent.items()])
    probe.until(lambda: probe.status["reason"] == "nothing on depth yet")
    assert not probe.moving()
    for broken, words in (cloud._replace(width=3_000_000), "limit of 2,100,000"), (None, "over"):
        sent["depth"] = cloud_message(cloud, stamp_at(0))
        probe.until(probe.moving)
        del sent["depth"]
        if broken:
            sent["depth"] = cloud_message(broken, stamp_at(0))
        probe.until(lambda words=words: words in probe.status["reason"] and probe.stopped())


def test_clouds_are_taken_as_reliably_as_they_are_offered(probe):
    probe.start(obstacles__point_clouds="[depth]")
    for offer in ReliabilityPolicy.RELIABLE, ReliabilityPolicy.BEST_EFFORT:
        qos = QoSProfile(depth=1, reliability=offer)
        topic = probe.node.create_publisher(PointCloud2, "depth", qos).topic_name

        def asked(topic=topic):
            infos = probe.node.get_subscriptions_info_by_topic(topic)
            return [info.qos_profile.reliability for info in infos]

        probe.until(lambda offer=offer: asked() == [offer])


def test_the_simulated_camera_leads_the_robot_round_a_low_box(probe):
    camera = {"simulator__camera_rate": 5, "obstacles__point_clouds": "[camera/points]"}
    truth = simulate(probe, "turtlebot4", world__boxes="[1.0,0.0,0.3,0.4,0.0,0.0,0.1]", **camera)
    probe.send_goal()
    assert probe.reach("arrived") and truth()["collisions"] == 0


@pytest.mark.parametrize("takes, x", [(True, 3.0), (False, 1.0)])
def test_the_simulator_answers_as_amcl_does(probe, takes, x):
    localiser = {"simulator__localiser": "amcl", "simulator__localiser_takes_initialpose": takes}
    poses = probe.listen(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
    probe.start("simulator_node", simulator__start="[1.0,0.0,0.0]", **localiser)
    assert probe.call(GetState, "amcl/get_state").current_state.label == "active"
    initial = probe.node.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
    message = PoseWithCovarianceStamped()
    message.pose.pose.position.x = 3.0
    probe.until(lambda: poses)
    probe.node.create_timer(0.1, lambda: initial.publish(message))
    probe.until(lambda: len(poses) > 1)
    assert poses[-1].header.frame_id == "map"
    assert poses[-1].pose.pose.position.x == pytest.approx(x, abs=0.15)
