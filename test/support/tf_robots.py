"""What a robot with a localiser publishes, through tf2's own messages. This needs tf2."""

import importlib.util
import math

import pytest
from geometry_msgs.msg import TransformStamped
from rclpy.duration import Duration
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import LaserScan

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.nodes.runtime.drive_messages import write_scan
from alpha_centrality_ros.simulation.floor import Floor

HAS_TF2 = bool(importlib.util.find_spec("tf2_ros"))
needs_tf2 = pytest.mark.skipif(not HAS_TF2, reason="tf2 is not installed")
if HAS_TF2:
    from tf2_msgs.msg import TFMessage

STATIC = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def transform(parent, child, pose, time):
    one = TransformStamped(child_frame_id=child)
    one.header.frame_id, one.header.stamp = parent, time.to_msg()
    at, turn = one.transform.translation, one.transform.rotation
    at.x, at.y = pose.position.real, pose.position.imag
    turn.z, turn.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
    return TFMessage(transforms=[one])


class TfRobot:
    """Odometry starts at zero. While `error` is set, a localiser publishes as AMCL does.

    With `scanner`, which is settings with a scan_pose and walls, it also scans.
    """

    def __init__(self, node, bench, name, topic=None, prefix="", scanner=None):
        self._node, self._bench, self._base = node, bench, bench.bases[name]
        self._origin, self._prefix, topic = self._pose(), prefix, topic or f"/{name}/tf"
        self.error, self.clock_error = 0j, Duration()
        self._tf = node.create_publisher(TFMessage, topic, 100)
        self._floor = scanner and Floor(scanner)
        if scanner:
            self._scans = node.create_publisher(LaserScan, f"/{name}/scan", 10)
            mount = transform(
                prefix + "base_link", "laser", Pose.of(*scanner.scan_pose), self._now()
            )
            node.create_publisher(TFMessage, f"{topic}_static", STATIC).publish(mount)
        self._base.report, self._base.also = lambda history: None, self._publish

    def _pose(self):
        return Pose(self._base.position, self._base.yaw)

    def _now(self):
        return self._node.get_clock().now() + self.clock_error

    def _publish(self):
        now, pose, odom = self._now(), self._pose(), f"{self._prefix}odom"
        self._tf.publish(
            transform(odom, f"{self._prefix}base_link", pose.seen_from(self._origin), now)
        )
        if self.error is not None and self._base.steps % 5 == 0:
            frame = Pose(self._origin.position + self.error, self._origin.yaw)
            self._tf.publish(transform("map", odom, frame, now + Duration(seconds=1)))
        if self._floor and self._base.steps % 4 == 0:
            others = [one.position for one in self._bench.bases.values() if one is not self._base]
            write_scan(message := LaserScan(), self._floor.scan(pose, others))
            message.header.stamp, message.header.frame_id = now.to_msg(), "laser"
            self._scans.publish(message)
