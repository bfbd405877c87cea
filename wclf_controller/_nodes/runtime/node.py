"""What all nodes share: declared, validated, live parameters, and a timer that cannot pause."""

import sys
from collections.abc import Callable
from math import inf
from typing import Any

from builtin_interfaces.msg import Time
from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor, SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock as ClockMessage

from ..._errors import WclfError
from ..._parameters.files import NODE_NAMES, check_addressee
from ..._parameters.method import NAMED_BY_USER
from ..._parameters.settings import Settings, convert, is_robot, resolve
from ..._parameters.spec import Spec
from ..._parameters.table import SPECS
from .parameter_values import as_meant, early_overrides, given_values, parameter_files, to_ros

NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
"""Matches any publisher, and never builds up a backlog."""
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def _descriptor(spec: Spec) -> ParameterDescriptor:
    """The type is dynamic so that a whole number passes for a float; `convert` enforces it."""
    ranged = spec.kind == "float" and spec.high < inf
    limits = FloatingPointRange(from_value=float(spec.low), to_value=float(spec.high))
    return ParameterDescriptor(
        description=spec.description + (f" [{spec.unit}]" if spec.unit else ""),
        additional_constraints=f"{spec.kind} {spec.allowed}".strip(),
        floating_point_range=[limits] if ranged else [],
        read_only=not spec.live,
        dynamic_typing=True,
    )


class WclfNode(Node):
    """A node in one of the roles of `NODE_NAMES`."""

    def __init__(self, role: str, for_robot: bool) -> None:
        super().__init__(
            NODE_NAMES[role],
            parameter_overrides=early_overrides(sys.argv, NODE_NAMES[role]),
            allow_undeclared_parameters=True,  # so that a misspelt one gets our answer
            automatically_declare_parameters_from_overrides=True,
        )
        self._role = role
        for path in parameter_files(sys.argv):
            check_addressee(path, role, self.get_fully_qualified_name())
        given = given_values(sys.argv, self)
        self.settings = resolve(given)
        if is_robot(self.settings) != for_robot:
            raise WclfError(
                "these parameters describe an own system: use system_controller_node and plant_node"
                if for_robot
                else "system.states is missing: pass an own system's file with --params-file"
            )
        self.on_defaults = not given.keys() & SPECS.keys()
        self._declare(given)
        self.add_on_set_parameters_callback(self._on_parameters)

    def _declare(self, given: Settings) -> None:
        """Declare this role's parameters and the constants, and no others."""
        constants = [name for name in given if name.startswith(NAMED_BY_USER)]
        for name in filter(self.has_parameter, [*SPECS, *constants]):
            self.undeclare_parameter(name)
        descriptors = {s.name: _descriptor(s) for s in SPECS.values() if self._role in s.users}
        descriptors |= {name: ParameterDescriptor(dynamic_typing=True) for name in constants}
        for name, descriptor in descriptors.items():
            value = to_ros(self.settings[name])
            self.declare_parameter(name, value, descriptor, ignore_override=True)
        use_sim_time = given.get("use_sim_time", False)
        if not isinstance(use_sim_time, bool):
            raise WclfError(f"use_sim_time must be true or false, not {use_sim_time!r:.60}")
        self.set_parameters_atomically([Parameter("use_sim_time", value=use_sim_time)])

    def set_parameters_atomically(self, parameter_list: list[Parameter]) -> SetParametersResult:
        """Take values as `ros2 param` sends them. One that changes nothing always passes."""
        sent = (Parameter(p.name, value=as_meant(p.name, p.value)) for p in parameter_list)
        result = super().set_parameters_atomically([p for p in sent if not self._holds(p)])
        # rclpy would run Python for each message on /clock, often a thousand a second.
        for subscription in list(self.subscriptions):
            if subscription.msg_type is ClockMessage:
                self.destroy_subscription(subscription)
        return result

    def _holds(self, parameter: Parameter) -> bool:
        """Tell whether a parameter that is read at start-up only has this value already."""
        name = parameter.name
        if not self.has_parameter(name):
            return False
        fixed = self.describe_parameter(name).read_only or name.startswith(NAMED_BY_USER)
        return fixed and as_meant(name, self.get_parameter(name).value) == parameter.value

    def now(self) -> Time:
        """Return the stamp for a report. The node's own clock does not follow `/clock`."""
        return self.get_clock().now().to_msg()

    def every(self, period: float, callback: Callable[[], None]) -> None:
        """Call back in real time, even while simulated time stands still."""
        self.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def configure(self, settings: Settings) -> None:
        """Take changed settings, or raise and leave everything as it was."""
        raise WclfError("this node reads its parameters at start-up only")

    def on_error(self, reason: str) -> None:
        """React to an exception in a callback."""
        self.get_logger().error(reason, throttle_duration_sec=2.0)

    def on_exit(self) -> None:
        """Leave the machine safe; publishing still works."""

    def _on_parameters(self, parameters: list[Parameter]) -> SetParametersResult:
        changes: dict[str, Any] = {}
        try:
            for parameter in parameters:
                name, value = parameter.name, convert(parameter.name, parameter.value)
                if name.startswith(NAMED_BY_USER):
                    raise WclfError(f"{name} is read at start-up only")
                if name in SPECS:
                    if self._role not in SPECS[name].users:
                        raise WclfError(f"{name} is not a parameter of this node")
                    changes[name] = value
            if changes:
                settings = resolve({**self.settings, **changes})
                self.configure(settings)
                self.settings = settings
        except WclfError as error:
            self.get_logger().warning(f"parameters unchanged: {error}")
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)
