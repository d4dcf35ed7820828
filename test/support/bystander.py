"""Run inside a namespace: `log` prints each motion status, and `stop` holds the emergency stop."""

import json
import sys

import rclpy
from alpha_centrality_ros.msg import MotionStatus
from std_msgs.msg import Bool


def log(one):
    print(json.dumps([one.robot, one.status, list(one.position), one.token >> 32]), flush=True)


if __name__ == "__main__":
    rclpy.init()
    node = rclpy.create_node("bystander")
    if sys.argv[1] == "log":
        node.create_subscription(MotionStatus, "/alpha_centrality/motion", log, 100)
    else:
        button = node.create_publisher(Bool, "/emergency_stop", 10)
        node.create_timer(1.0, lambda: button.publish(Bool(data=True)))
    rclpy.spin(node)
