"""A reply that DDS drops is sent again."""

from std_srvs.srv import Trigger

# What rclpy does when the client has not been discovered in time, which cannot be brought about
# at will. All other replies go out as usual.
DROP_TWO_REPLIES = """
import warnings
from rclpy.impl.implementation_singleton import rclpy_implementation as rclpy
send, drops = rclpy.Service.service_send_response, [1, 2]
def flaky(*arguments):
    if drops and drops.pop():
        warnings.warn("failed to send response (timeout): no client", RuntimeWarning)
    else:
        send(*arguments)
rclpy.Service.service_send_response = flaky
"""


def test_a_client_that_asks_only_once_gets_its_answer(probe):
    controller = probe.start(prelude=DROP_TWO_REPLIES)
    client = probe.node.create_client(Trigger, "wclf_controller/cancel")
    probe.until(client.service_is_ready)
    answer = client.call_async(Trigger.Request())
    probe.until(answer.done)
    assert answer.result().success and controller.log.count("sent again") >= 2
