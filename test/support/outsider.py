"""A user's node, with default settings: `echo TOPIC`, `set r1 z 5`, `speak r1`, `order X`..."""

import ctypes
import itertools
import os
import signal
import sys

import rclpy
from alpha_centrality_ros.msg import Estimate, State
from geometry_msgs.msg import PoseStamped
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

_KEEP_CAPABILITIES, _READ_ANYTHING = 8, 1 << 2


def echo(topic):
    if user := int(os.environ.get("AS_USER", "0")):
        # Python may live in root's home. This user may read anything, and write as any other.
        libc = ctypes.CDLL(None)
        libc.prctl(_KEEP_CAPABILITIES, 1)
        os.setgid(user)
        os.setuid(user)
        wanted = (ctypes.c_uint32 * 6)(_READ_ANYTHING, _READ_ANYTHING)
        assert libc.capset((ctypes.c_uint32 * 2)(0x20080522, 0), wanted) == 0
    rclpy.init(args=["--ros-args", "--disable-external-lib-logs"])
    node = rclpy.create_node("outsider")
    node.create_subscription(Estimate, topic, lambda one: print(one.status, *one.x, flush=True), 10)
    rclpy.spin(node)


def set_parameter(robot, name, value):
    rclpy.init()
    node = rclpy.create_node("outsider")
    client = node.create_client(SetParameters, f"/{robot}/alpha_centrality/set_parameters")
    request = SetParameters.Request(
        parameters=[Parameter(name, value=float(value)).to_parameter_msg()]
    )
    client.wait_for_service()
    answer = None
    while not (answer and answer.done()):  # an answer is lost if it beats discovery
        answer = client.call_async(request)
        rclpy.spin_until_future_complete(node, answer, timeout_sec=2)
    print(answer.result().results[0].successful)


def speak_as(robot):
    """Publish a state that its neighbours would log as dropped, if it reached them."""
    keep_sending(State(robot="outsider"), f"/{robot}/alpha_centrality/state")


def order(x):
    goal = PoseStamped()
    goal.pose.position.x = float(x)
    keep_sending(goal, "/alpha_centrality/goal")


def keep_sending(message, topic):
    rclpy.init()
    node = rclpy.create_node("outsider", namespace=os.environ.get("SPACE"))
    try:
        publisher = node.create_publisher(type(message), topic, 1)
    except RuntimeError:
        sys.exit("refused")
    for count in itertools.count():
        publisher.publish(message)
        print(f"sent {count} to {publisher.get_subscription_count()}", flush=True)
        rclpy.spin_once(node, timeout_sec=0.1)


def fill(count):
    """Each context is a DDS participant, as each ROS process is."""
    nodes = []
    for _ in range(int(count)):
        context = rclpy.Context()
        context.init(initialize_logging=False)
        nodes.append(rclpy.create_node("filler", context=context, start_parameter_services=False))
    print("filled", flush=True)
    signal.pause()


if __name__ == "__main__":
    jobs = {"echo": echo, "set": set_parameter, "fill": fill, "speak": speak_as, "order": order}
    jobs[sys.argv[1]](*sys.argv[2:])
