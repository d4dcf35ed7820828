"""One physical robot, restarted if it dies."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument

from alpha_centrality_ros.bringup import actions
from alpha_centrality_ros.bringup.listener_actions import listeners
from alpha_centrality_ros.bringup.plan import robot_processes
from alpha_centrality_ros.host.peers import host_environment
from alpha_centrality_ros.interface.parameter_file import read_plan
from alpha_centrality_ros.interface.robot_plan import robot_plan
from alpha_centrality_ros.protocol.errors import InputError
from alpha_centrality_ros.swarm.names import namespace


def _robot(context: LaunchContext) -> list[Action]:
    swarm, robot, file = (actions.text(context, key) for key in ("swarm", "robot", "params_file"))
    if swarm and robot:  # any params_file is then an including file's own
        plan = robot_plan(actions.swarm_of(context), robot)
    elif file and not (swarm or actions.text(context, "alpha")):
        plan = read_plan(file)
        if robot and namespace(robot) != plan.namespace:
            raise InputError(f"{file} is for robot {plan.namespace}, not {robot}")
    else:
        raise InputError("give either swarm:=FILE and robot:=NAME, or params_file:=FILE")
    prefix = actions.prefix_of(context, plan.namespace)
    processes = robot_processes(
        plan, actions.clock_of(context) | actions.recording_of(context), prefix
    )
    respawn, network = actions.flag(context, "respawn"), host_environment(plan.peers)
    nodes = actions.start(processes, network, [one.kind for one in processes if respawn])
    return [*listeners(context, network, prefix), *nodes]


def generate_launch_description() -> LaunchDescription:
    """Start one robot, from the swarm file or from its own parameter file."""
    return actions.description(
        [
            *actions.declare("swarm", "alpha", "namespace", swarm=""),
            DeclareLaunchArgument("robot", default_value="", description="The robot's name"),
            DeclareLaunchArgument(
                "params_file",
                default_value="",
                description="A file from 'alpha-centrality split', in place of swarm and robot",
            ),
            DeclareLaunchArgument(
                "respawn", default_value="true", description="Restart a node that dies"
            ),
            *actions.declare("use_sim_time", "rviz", "monitor", "record"),
        ],
        _robot,
    )
