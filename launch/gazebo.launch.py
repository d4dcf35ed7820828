"""The swarm in Gazebo (gz sim, Harmonic or later)."""

from functools import partial
from pathlib import Path
from typing import Any

from ament_index_python import get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from alpha_centrality_ros.bringup import actions
from alpha_centrality_ros.bringup.gazebo import SERVER, WINDOW, GazeboPlan
from alpha_centrality_ros.bringup.listener_actions import listeners
from alpha_centrality_ros.gazebo import install
from alpha_centrality_ros.gazebo.world import SCANS, Choices
from alpha_centrality_ros.host.signals import launcher_environment
from alpha_centrality_ros.protocol.errors import InputError

_OWN = {
    "headless": ("false", "Show no window"),
    "world": ("", "An SDF world to put the robots in"),
    "model": ("", "The robot, as an SDF model or its folder"),
    "spawn": ("auto", "false if the world holds the robots; auto adds only those that it lacks"),
    "scans": (SCANS[0], "lidar, or computed from the swarm file's walls"),
}


def _choices(context: LaunchContext) -> Choices:
    world, model, spawn, scans = (actions.text(context, key) for key in [*_OWN][1:])
    if scans not in SCANS:
        raise InputError(f"scans must be {' or '.join(SCANS)}, not {scans!r}")
    return Choices(
        Path(world).expanduser() if world else None,
        Path(model).expanduser() if model else None,
        None if spawn.lower() == "auto" else actions.flag(context, "spawn"),
        scans,
    )


def _ended(name: str, event: Any, context: LaunchContext) -> Action | None:
    """Closing the window ends the launch. Any other end is an error, which gives it status 1."""
    if context.is_shutdown:
        return None
    if event.returncode or name not in (WINDOW, SERVER):
        raise InputError(f"{name} has failed, with status {event.returncode}")
    return Shutdown()


def _gazebo(context: LaunchContext) -> list[Action]:
    swarm, prefix = actions.swarm_of(context), actions.prefix_of(context)
    gazebo = install.require_for_launch("ros_gz_bridge" in get_packages_with_prefixes())
    plan = GazeboPlan(swarm, _choices(context), actions.flag(context, "headless"), prefix)
    network = actions.network_of(context)
    environment = {**network, "GZ_IP": "127.0.0.1"} if network else {}
    nodes = plan.nodes(actions.processes_of(context), actions.recording_of(context))
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: plan.close())),
        *(
            ExecuteProcess(
                cmd=list(one.command),
                name=one.label,
                additional_env={**one.environment, **launcher_environment()},
                on_exit=partial(_ended, one.label),
                output="screen",
            )
            for one in plan.programs(gazebo, environment)
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            parameters=[{"config_file": plan.bridge_file()}],
            arguments=actions.operator_arguments(),
            additional_env=environment,
            on_exit=partial(_ended, "ros_gz_bridge"),
            output="screen",
        ),
        *listeners(context, network, prefix),
        *actions.start(nodes, network),
    ]


def generate_launch_description() -> LaunchDescription:
    """Start Gazebo, the bridge and each robot's nodes on simulated time."""
    return actions.description(
        [
            *actions.declare("swarm", "alpha", "namespace", "loopback", "processes"),
            *(
                DeclareLaunchArgument(name, default_value=default, description=about)
                for name, (default, about) in _OWN.items()
            ),
            *actions.declare("rviz", "monitor", "record"),
        ],
        _gazebo,
    )
