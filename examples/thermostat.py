"""Heats while the swarm agrees that it is cold, and never without an answer.

Start thermostat.yaml with swarm.launch.py, and then one of these beside each robot:

    python3 thermostat.py --ros-args -r __ns:=/r1
"""

from contextlib import suppress

import rclpy
from rclpy.executors import ExternalShutdownException
from sensor_msgs.msg import Temperature
from std_msgs.msg import Bool

COLD = 18.0

rclpy.init()
node = rclpy.create_node("thermostat")
heater = node.create_publisher(Bool, "heater", 1)
watchdog = node.create_timer(2.0, lambda: heater.publish(Bool(data=False)))


def act(agreed: Temperature) -> None:
    watchdog.reset()
    heater.publish(Bool(data=agreed.temperature < COLD))


node.create_subscription(Temperature, "alpha_centrality/agreed/heat", act, 1)
with suppress(KeyboardInterrupt, ExternalShutdownException):
    rclpy.spin(node)
