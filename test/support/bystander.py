"""A process to `log` motion statuses, hold the `stop`, latch a `release`, or offer `poses`."""

import json
import sys

import rclpy
from alpha_centrality_ros.msg import MotionStatus, RobotPose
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
    elif sys.argv[1] == "poses":
        poses = node.create_publisher(RobotPose, "/alpha_centrality/poses", 10)
        node.create_timer(0.5, lambda: print(f"{poses.get_subscription_count()} take", flush=True))
    else:
        button = node.create_publisher(Bool, "/emergency_stop", 10)
        node.create_timer(1.0, lambda: button.publish(Bool(data=True)))
    rclpy.spin(node)
