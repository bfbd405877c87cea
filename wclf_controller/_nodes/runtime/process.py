"""A node's life: check its files, spin until told to stop, and let it stop the machine."""

import gc
import sys
from collections.abc import Callable

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from ..._errors import WclfError
from ..._parameters.files import read_values
from ..._parameters.reader import read_entries
from .node import WclfNode
from .parameter_values import parameter_files, without_files
from .replies import Replies


def start_ros(arguments: list[str]) -> None:
    """Initialise rclpy without its signal handlers, which would end publishing before a stop."""
    try:
        rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    except (RuntimeError, ValueError) as error:
        raise WclfError(f"ROS could not start: {error}") from None


def run(node_class: Callable[[], WclfNode], should_stop: Callable[[], bool]) -> None:
    """Run one node. Each has a timer on the steady clock, so `should_stop` is asked often."""
    files = parameter_files(sys.argv)
    for path in files:  # a mistake is reported before DDS starts
        read_entries(path)
    start_ros(without_files(sys.argv))
    try:
        try:
            node = node_class()
        except RuntimeError as error:  # rcl's errors, such as two types remapped onto one topic
            raise WclfError(f"the node could not be created: {error}") from None
        for path in files:
            if not read_values(path, [node.get_fully_qualified_name()]):
                node.get_logger().warning(
                    f"no value in {path} applies to {node.get_fully_qualified_name()}: "
                    "put the values under '/**:'"
                )
        _spin(node, should_stop)
    finally:
        rclpy.try_shutdown()


def _spin(node: WclfNode, should_stop: Callable[[], bool]) -> None:
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    replies = Replies(node.get_logger().warning)
    gc.freeze()  # or each full collection would go through all modules, and hold up a command
    try:
        while not should_stop():
            try:
                executor.spin_once()
                replies.resend()
            except Exception as error:
                node.on_error(f"internal error: {error!r}")
    finally:
        node.on_exit()
        executor.shutdown()
        node.destroy_node()
