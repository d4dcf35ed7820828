"""`turtlebot3 NAMESPACE` and `rviz NAMESPACE`: the endpoints that those programs create.

A policy goes by names alone, so every topic and service here is of an empty type.
"""

import sys

import rclpy
from rcl_interfaces import srv
from rcl_interfaces.msg import ParameterEvent
from rclpy.executors import SingleThreadedExecutor
from std_msgs.msg import Empty
from std_srvs.srv import Trigger

PARAMETER_SERVICES = {
    "get_parameters": srv.GetParameters,
    "get_parameter_types": srv.GetParameterTypes,
    "set_parameters": srv.SetParameters,
    "set_parameters_atomically": srv.SetParametersAtomically,
    "list_parameters": srv.ListParameters,
    "describe_parameters": srv.DescribeParameters,
}


def node(name, space, publishes="", subscribes="", serves="", calls=""):
    made = rclpy.create_node(name, namespace=space)
    made.create_subscription(ParameterEvent, "/parameter_events", lambda _: None, 1)  # as rclcpp
    publishers = [made.create_publisher(Empty, topic, 1) for topic in publishes.split()]
    made.create_timer(0.2, lambda: [one.publish(Empty()) for one in publishers])
    for topic in subscribes.split():
        made.create_subscription(Empty, topic, lambda _, at=topic: say(f"heard {at}"), 1)
    for service in serves.split():
        made.create_service(Trigger, service, lambda _, response: response)
    for service in calls.split():
        made.create_client(Trigger, service)
    return made


def say(text):
    print(text, flush=True)


def turtlebot3(space):
    """What turtlebot3_bringup's robot.launch.py starts, in version 2.3.6."""
    base = node(
        "turtlebot3_node",
        space,
        publishes="battery_state imu magnetic_field sensor_state joint_states",
        subscribes="cmd_vel",
        serves="motor_power reset sound",
        calls="reset_odometry",
    )
    for name, kind in PARAMETER_SERVICES.items():
        base.create_client(kind, f"~/{name}")
    nodes = [
        base,
        node("diff_drive_controller", space, "odom /tf", "joint_states imu", "reset_odometry"),
        node("robot_state_publisher", space, "robot_description /tf /tf_static", "joint_states"),
        node("lidar", space, "scan"),
    ]
    for client in base.clients:  # the real one waits for its own parameters for ever
        client.wait_for_service()
    return nodes


def rviz(space, prefix=""):
    """With config/swarm.rviz, on Jazzy and Kilted. The launch files put `prefix` on our topics."""
    return [
        node(
            "rviz",
            space,
            publishes=f"initialpose goal_pose {prefix}/alpha_centrality/goal",
            subscribes="/alpha_centrality/markers /clock",
            serves="rviz/reset_time",
            calls="/rviz/get_resource",
        ),
        node("transform_listener_impl_1", space, subscribes="/tf /tf_static"),
    ]


if __name__ == "__main__":
    rclpy.init()
    executor = SingleThreadedExecutor()
    for one in {"turtlebot3": turtlebot3, "rviz": rviz}[sys.argv[1]](*sys.argv[2:]):
        executor.add_node(one)
    say("started")
    executor.spin()
