"""The swarm in Gazebo (gz sim, Harmonic or later)."""

import os
import tempfile
from pathlib import Path

import yaml
from ament_index_python import get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from alpha_centrality_ros.bringup import actions, gazebo, gazebo_install
from alpha_centrality_ros.bringup.capacity import cores
from alpha_centrality_ros.bringup.listener_actions import listeners
from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.host.security import secured
from alpha_centrality_ros.interface.parameters import RESTART


def _gazebo(context: LaunchContext) -> list[Action]:
    swarm = gazebo.for_gazebo(actions.swarm_of(context))
    gazebo_install.require("ros_gz_bridge" in get_packages_with_prefixes())
    prefix = actions.prefix_of(context)
    base = Path(name).expanduser() if (name := actions.text(context, "world")) else None
    text = gazebo.world_text(swarm, base)
    # Each process must take in every tick of /clock, so many of them slow the simulation down.
    processes = actions.processes_of(context)
    if processes is None and not secured():
        processes = min(cores(), 16)
    robots = swarm_processes(
        swarm, {"use_sim_time": True, RESTART: True}, processes, gazebo=True, prefix=prefix
    )
    headless, network = actions.flag(context, "headless"), actions.network_of(context)

    folder = tempfile.TemporaryDirectory(prefix="alpha_centrality_")
    world, bridge = Path(folder.name, "world.sdf"), Path(folder.name, "bridge.yaml")
    world.write_text(text, encoding="utf-8")
    bridge.write_text(yaml.safe_dump(gazebo.bridge_entries(swarm, prefix)))
    environment = {**network, "GZ_IP": "127.0.0.1"} if network else {}
    if base:  # the copy must still find what lies beside the original
        known = os.environ.get("GZ_SIM_RESOURCE_PATH", "").split(os.pathsep)
        folders = filter(None, [str(base.resolve().parent), *known])
        environment["GZ_SIM_RESOURCE_PATH"] = os.pathsep.join(folders)

    # Each is started directly. Through a shell or a wrapper, the server would outlive Ctrl-C.
    commands = {"gazebo": ["gz", "sim", "-s", "-r", str(world)]}
    if not headless:
        commands["gazebo_gui"] = ["gz", "sim", "-g"]
    common = {"additional_env": environment, "output": "screen"}
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: folder.cleanup())),
        *(
            ExecuteProcess(cmd=command, name=name, on_exit=Shutdown(), **common)
            for name, command in commands.items()
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            parameters=[{"config_file": str(bridge)}],
            arguments=actions.operator_arguments(),
            on_exit=Shutdown(),
            **common,
        ),
        *listeners(context, network, prefix),
        *actions.start(robots, network),
    ]


def generate_launch_description() -> LaunchDescription:
    """Start Gazebo, the bridge and each robot's nodes on simulated time."""
    return actions.description(
        [
            *actions.declare("swarm", "alpha", "namespace", "loopback", "processes"),
            DeclareLaunchArgument("headless", default_value="false", description="Show no window"),
            DeclareLaunchArgument(
                "world", default_value="", description="An SDF world to put the robots in"
            ),
            *actions.declare("rviz", "monitor", "record"),
        ],
        _gazebo,
    )
