"""A process that can `log` each motion status, hold the `stop`, or latch one `release`."""

import json
import sys

import rclpy
from alpha_centrality_ros.msg import MotionStatus
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Bool


def log(one):
    print(json.dumps([one.robot, one.status, list(one.position), one.token >> 32]), flush=True)


if __name__ == "__main__":
    rclpy.init()
    node = rclpy.create_node("bystander")
    if sys.argv[1] == "log":
        node.create_subscription(MotionStatus, "/alpha_centrality/motion", log, 100)
    elif sys.argv[1] == "release":
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_publisher(Bool, "/emergency_stop", latched).publish(Bool(data=False))
        print("released", flush=True)
    else:
        button = node.create_publisher(Bool, "/emergency_stop", 10)
        node.create_timer(1.0, lambda: button.publish(Bool(data=True)))
    rclpy.spin(node)
