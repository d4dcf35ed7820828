"""The nodes that a robot is measured against: `baselines.py KIND NAME NEIGHBOR...`.

bare       starts, and publishes an empty state
callbacks  exchanges a robot's real messages at 20 Hz, with one callback for each neighbour
floor      does the same with no executor
sensors    publishes a temperature and a point for each name, at the rate given in place of NAME
"""

from __future__ import annotations

import pickle
import random
import time
from pathlib import Path
from typing import Any

import rclpy
from alpha_centrality_ros.msg import State
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rclpy.utilities import remove_ros_args

PERIOD = 0.05


def sensors(node: Any, rate: float, robots: tuple[str, ...]) -> None:
    """Publish readings that always differ."""
    from geometry_msgs.msg import PointStamped
    from sensor_msgs.msg import Temperature

    heat, point = Temperature(), PointStamped()
    publishers = [
        (node.create_publisher(type(one), f"/{robot}/{topic}", 10), one)
        for robot in robots
        for topic, one in (("temperature", heat), ("seen", point))
    ]
    while True:
        time.sleep(1 / rate - time.monotonic() % (1 / rate))
        heat.header.stamp = point.header.stamp = node.get_clock().now().to_msg()
        for publisher, message in publishers:
            heat.temperature = point.point.x = random.gauss(20, 0.1)
            publisher.publish(message)


def main(kind: str, name: str, *neighbors: str) -> None:
    """Run until killed."""
    rclpy.init()
    if kind == "sensors":
        sensors(rclpy.create_node("sensors"), float(name), neighbors)
    node = rclpy.create_node("alpha_centrality", namespace=name)
    publisher = node.create_publisher(State, "alpha_centrality/state", 10)
    samples = [State()]
    if kind != "bare":  # one whole wave of messages, written by node_cost.py
        samples = [deserialize_message(raw, State) for raw in pickle.loads(Path(name).read_bytes())]
    newest: dict[str, Any] = {}
    qos = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
    subscriptions = [
        node.create_subscription(
            State,
            f"/{other}/alpha_centrality/state",
            lambda one: newest.update({one.robot: one}),
            qos,
        )
        for other in neighbors
    ]
    count = 0

    def publish() -> None:
        nonlocal count
        count += 1
        samples[count % len(samples)].round = count
        publisher.publish(samples[count % len(samples)])

    if kind != "floor":
        node.create_timer(PERIOD, publish)
        rclpy.spin(node)
    began = time.monotonic()
    while True:
        time.sleep(PERIOD - (time.monotonic() - began) % PERIOD)
        for subscription in subscriptions:
            with subscription.handle:
                subscription.handle.take_message(State, False)
        publish()


if __name__ == "__main__":
    main(*remove_ros_args()[1:])
