"""Stands in for a thermometer's driver, and publishes the same reading twice a second.

python3 thermometer.py /scout/temperature 20
"""

import sys
from contextlib import suppress

import rclpy
from rclpy.executors import ExternalShutdownException
from sensor_msgs.msg import Temperature

topic, degrees = sys.argv[1], float(sys.argv[2])

rclpy.init()
node = rclpy.create_node("thermometer", namespace=topic.rpartition("/")[0])
publisher = node.create_publisher(Temperature, topic, 10)
node.create_timer(0.5, lambda: publisher.publish(Temperature(temperature=degrees)))
with suppress(KeyboardInterrupt, ExternalShutdownException):
    rclpy.spin(node)
