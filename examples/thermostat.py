"""Feeds a thermometer into the swarm, and heats while the swarm agrees that it is cold.

Run one beside each robot's node: python3 thermostat.py --ros-args -r __ns:=/r1
"""

from contextlib import suppress

import rclpy
from alpha_centrality_ros.msg import Estimate
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Temperature
from std_msgs.msg import Bool, Float64MultiArray

COLD = 18.0
PATIENCE = 2.0  # seconds without an estimate


class Thermostat(Node):  # type: ignore[misc]
    """temperature -> x0, and estimate -> heater."""

    def __init__(self) -> None:
        super().__init__("thermostat")
        self.x0 = self.create_publisher(Float64MultiArray, "alpha_centrality/x0", 1)
        self.heater = self.create_publisher(Bool, "heater", 1)
        self.create_subscription(Temperature, "temperature", self.sense, qos_profile_sensor_data)
        self.create_subscription(Estimate, "alpha_centrality/estimate", self.act, 1)
        self.watchdog = self.create_timer(PATIENCE, lambda: self.heater.publish(Bool(data=False)))

    def sense(self, reading: Temperature) -> None:
        self.x0.publish(Float64MultiArray(data=[reading.temperature]))

    def act(self, estimate: Estimate) -> None:
        self.watchdog.reset()
        # A live sensor may never let x settle, but x always lies within the range of the readings.
        usable = estimate.status in ("converging", "settled")
        self.heater.publish(Bool(data=usable and estimate.x[0] < COLD))


if __name__ == "__main__":
    rclpy.init()
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Thermostat())
