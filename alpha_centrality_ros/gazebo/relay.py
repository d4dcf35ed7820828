"""Speaks gz-transport for a process that cannot: one JSON list a line in, and likewise out.

Gazebo's bindings are built for one Python, which is seldom that of ROS. So that Python runs this
file, which imports nothing of the package. Its argument is gz sim's version.
"""

from __future__ import annotations

import base64
import importlib
import json
import os
import sys
import threading
import time
from typing import Any

_SUFFIXES = {8: ("13", "10"), 9: ("14", "11")}  # of gz.transport and gz.msgs; later ones have none
_MODULES = {"LaserScan": "laserscan", "WorldControl": "world_control", "GUICamera": "gui_camera"}
_CLOCK_RATE = 200  # a world that steps by 1 ms would cost each node a third of a core
_LOST = 2.0  # seconds without a subscriber, after which a publisher is advertised anew


def _seconds(stamp: Any) -> list[int]:
    return [stamp.sec, stamp.nsec]


def _odometry(message: Any) -> list[Any]:
    at, q, twist = message.pose.position, message.pose.orientation, message.twist
    numbers = [at.x, at.y, q.x, q.y, q.z, q.w, twist.linear.x, twist.angular.z]
    return [*_seconds(message.header.stamp), *numbers]


def _scan(message: Any) -> list[Any]:
    shape = [message.angle_min, message.angle_step, message.range_min, message.range_max]
    return [*_seconds(message.header.stamp), list(message.ranges), *shape]


def _image(message: Any) -> list[Any]:
    return [message.width, message.height, base64.b64encode(message.data).decode()]


_READERS = {
    "Clock": lambda message: _seconds(message.sim),
    "Odometry": _odometry,
    "LaserScan": _scan,
    "Image": _image,
}


class _Relay:
    """Each public method is a request's first word."""

    def __init__(self, version: int) -> None:
        transport, self._msgs = _SUFFIXES.get(version, ("", ""))
        self._transport = importlib.import_module(f"gz.transport{transport}")
        self._twist = self._type("Twist")()
        self._node: Any = None  # a probe for the bindings sends nothing, and opens no socket
        self._publishers: dict[str, tuple[Any, Any, float]] = {}
        self._out, self._lock = os.fdopen(os.dup(1), "w"), threading.Lock()
        os.dup2(2, 1)  # Gazebo logs there too

    def _type(self, name: str) -> Any:
        module = f"gz.msgs{self._msgs}.{_MODULES.get(name, name.lower())}_pb2"
        return getattr(importlib.import_module(module), name)

    def _say(self, *words: Any) -> None:
        with self._lock:
            try:
                print(json.dumps(words), file=self._out, flush=True)
            except BrokenPipeError:
                os._exit(0)

    def subscribe(self, topic: str, kind: str) -> None:
        self._node = self._node or self._transport.Node()
        read, options = _READERS[kind], self._transport.SubscribeOptions()
        if kind == "Clock":
            options.msgs_per_sec = _CLOCK_RATE
        self._node.subscribe(
            self._type(kind), topic, lambda one: self._say(topic, *read(one)), options
        )

    def drive(self, topic: str, speed: float, turn_rate: float) -> None:
        """On a busy host, gz-transport can forget a subscriber until it is asked anew."""
        now = time.monotonic()
        node, publisher, heard = self._publishers.pop(topic, (None, None, 0.0))
        if publisher and publisher.has_connections():
            heard = now
        elif not publisher or now - heard > _LOST:
            node = publisher = None  # which withdraws the old one first
            node, heard = self._transport.Node(), now
            publisher = node.advertise(topic, type(self._twist))
        self._publishers[topic] = (node, publisher, heard)
        self._twist.linear.x, self._twist.angular.z = speed, turn_rate
        publisher.publish(self._twist)

    def call(self, service: str, kind: str, text: str, milliseconds: int) -> None:
        self._node = self._node or self._transport.Node()
        parse = importlib.import_module("google.protobuf.text_format").Parse
        request, yes = parse(text, self._type(kind)()), self._type("Boolean")
        answered, reply = self._node.request(service, request, type(request), yes, milliseconds)
        self._say(service, bool(answered and reply.data))


if __name__ == "__main__":
    relay = _Relay(int(sys.argv[1]))
    for line in sys.stdin:
        verb, *arguments = json.loads(line)
        getattr(relay, verb)(*arguments)
    os._exit(0)  # the bindings can hang as they wind down
