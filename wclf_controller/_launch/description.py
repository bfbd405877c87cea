"""Turn a plan into launch actions. This is the only module that imports `launch`."""

import os
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from .._isolation import OUTWARD
from .plans import LAUNCHES, Process


def _parameters(entry: Any) -> Any:
    """Mark text as text, or launch would read it as YAML."""
    if isinstance(entry, str):
        return entry
    return {
        k: ParameterValue(v, value_type=str) if isinstance(v, str) else v for k, v in entry.items()
    }


def _node(process: Process, environment: dict[str, str] | None) -> Node:
    return Node(
        package=process.package,
        executable=process.executable,
        namespace=process.namespace or None,
        parameters=[_parameters(entry) for entry in process.parameters if entry],
        remappings=process.remappings,
        arguments=list(process.arguments),
        env=environment,
        output="screen",
        on_exit=[Shutdown(reason=f"{process.executable} ended")] if process.vital else None,
    )


def describe(name: str) -> LaunchDescription:
    """Return the description of one of `LAUNCHES`."""
    planner, arguments = LAUNCHES[name]

    def actions(context: LaunchContext) -> list[Any]:
        plan = planner(
            {argument: context.launch_configurations[argument] for argument in arguments}
        )
        if not plan.environment:
            return [_node(process, None) for process in plan.processes]
        # Each process gets the variables itself, so an including launch file keeps its own.
        environment = {k: v for k, v in os.environ.items() if k not in OUTWARD} | plan.environment
        export = " ".join(f"{key}={value}" for key, value in plan.environment.items())
        hint = LogInfo(msg=f"to reach this simulation: export {export}")
        return [hint, *(_node(process, environment) for process in plan.processes)]

    declarations = [
        DeclareLaunchArgument(argument, default_value=default, description=text)
        for argument, (default, text) in arguments.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=actions)])
