from time import monotonic, sleep

from rclpy.executors import SingleThreadedExecutor
from std_msgs.msg import Int64

from wclf_controller._nodes.runtime.polled import Polled


def test_messages_wait_for_the_poll_however_the_node_spins_and_the_newest_are_kept(ros):
    import rclpy

    node = rclpy.create_node("polling", namespace=f"/polled_{round(1e6 * monotonic())}")
    polled = Polled(node, Int64, "numbers", 5)
    publisher = node.create_publisher(Int64, "numbers", 20)
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    while not publisher.get_subscription_count():
        sleep(0.01)
    for number in range(8):
        publisher.publish(Int64(data=number))
        executor.spin_once(0.02)
    assert [message.data for message in polled.take()] == [3, 4, 5, 6, 7]
    assert list(polled.take()) == []
    executor.shutdown()
    node.destroy_node()
