"""The whole swarm on this machine."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction

from alpha_centrality_ros.bringup import actions
from alpha_centrality_ros.bringup.listener_actions import listener_arguments, listeners
from alpha_centrality_ros.bringup.plan import swarm_processes


def _swarm(context: LaunchContext) -> list[Action]:
    processes = swarm_processes(
        actions.swarm_of(context), actions.clock_of(context), actions.processes_of(context)
    )
    network = actions.network_of(context)
    return [*listeners(context, network), *actions.start(processes, network)]


def generate_launch_description() -> LaunchDescription:
    """Start one node for each robot in the swarm file."""
    return LaunchDescription(
        [
            *actions.swarm_arguments(),
            actions.loopback_argument(),
            actions.processes_argument(),
            actions.clock_argument(),
            *listener_arguments(),
            OpaqueFunction(function=_swarm),
        ]
    )
