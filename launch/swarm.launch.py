"""A swarm, or a part of it, on this machine."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument

from alpha_centrality_ros.bringup import actions
from alpha_centrality_ros.bringup.listener_actions import listeners
from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.interface.robot_plan import hosts_to_hear


def _swarm(context: LaunchContext) -> list[Action]:
    swarm, prefix = actions.swarm_of(context), actions.prefix_of(context)
    part = [name.strip() for name in actions.text(context, "robots").split(",") if name.strip()]
    processes = swarm_processes(
        swarm,
        actions.clock_of(context) | actions.recording_of(context),
        actions.processes_of(context),
        prefix=prefix,
        robots=part,
        simulator=actions.flag(context, "simulator"),
    )
    network = actions.network_of(context, hosts_to_hear(swarm, part) if part else None)
    return [*listeners(context, network, prefix), *actions.start(processes, network)]


def generate_launch_description() -> LaunchDescription:
    """Start one node for each robot in the swarm file."""
    return actions.description(
        [
            *actions.declare("swarm", "alpha", "namespace"),
            DeclareLaunchArgument(
                "robots", default_value="", description="Start only these here, as in r1,r2"
            ),
            DeclareLaunchArgument(
                "simulator", default_value="true", description="Simulate the robots that move"
            ),
            *actions.declare("loopback", "processes", "use_sim_time", "rviz", "monitor", "record"),
        ],
        _swarm,
    )
