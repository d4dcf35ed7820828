"""A node that only listens. It reads states best effort, so it cannot slow a robot down."""

from __future__ import annotations

import os
import time
from functools import partial
from typing import TYPE_CHECKING, Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message

import alpha_centrality_ros.msg as msg

from ...host.middleware import is_fast_dds
from ...interface import topics
from ...observation.view import SwarmView
from ...protocol.limits import MAX_NAME
from ...protocol.links.screening import inner_flaw
from ...swarm.names import namespace
from ..runtime import wire
from ..runtime.intake import LATCHED, Inbox, best_effort

if TYPE_CHECKING:
    from ...observation.bags.writer import BagWriter

_MOST_ROBOTS = 10_000


class _Feed:
    """One topic. If there is a bag, every message goes into it as it came."""

    def __init__(
        self, node: Node, bag: BagWriter | None, kind: type, topic: str, qos: QoSProfile
    ) -> None:
        self._kind, self._topic, self._bag = kind, topic, bag
        self._type_name = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
        self._knows_arrival, self._polled = is_fast_dds(), time.time_ns()
        self._inbox = Inbox(node, kind, topic, qos, raw=bag is not None)

    def take(self, most: int = 1) -> list[Any]:
        """The newest `most` of the messages that have arrived."""
        arrived = self._inbox.arrivals()
        newest = [arrival.message for arrival in arrived[max(len(arrived) - most, 0) :]]
        if self._bag is None:
            return newest
        before, self._polled = self._polled, time.time_ns()
        for data, sent, received in arrived:
            stamp = received
            if sent and not self._knows_arrival:  # `received` is now; it came since the last look
                stamp = min(max(sent, before), received)
            self._bag.write(self._topic, self._type_name, stamp, data)
        return [deserialize_message(data, self._kind) for data in newest]


class Listener(Node):  # type: ignore[misc]
    """Keeps `seen` up to date. With `discover`, it also finds robots that were not expected."""

    def __init__(
        self,
        seen: SwarmView,
        bag: BagWriter | None = None,
        discover: bool = False,
        prefix: str = "",
    ) -> None:
        super().__init__(
            f"{topics.LISTENER_NODE}{os.getpid()}{topics.RECORDER * bool(bag)}",
            enable_rosout=False,
            start_parameter_services=False,
        )
        self.seen = seen
        self._bag, self.prefix = bag, prefix
        feed = self._feed = partial(_Feed, self, bag)
        # A robot publishes these only while someone listens, and `run` needs them only for inputs.
        self._with_estimates = bool(bag or discover or (seen.swarm and seen.swarm.settings.inputs))
        self._depth = 2 if discover else 1  # or one of two robots under a name could hide the other
        self._next_search = 0.0 if discover else float("inf")
        self._feeds: dict[str, tuple[_Feed, _Feed, _Feed | None]] = {}
        self._orders: dict[str, _Feed] = {}
        crowd = best_effort(1000)
        self._poses = feed(msg.RobotPose, f"{prefix}/{topics.POSES}", crowd)
        self._motions = feed(msg.MotionStatus, f"{prefix}/{topics.MOTION}", crowd)
        self._announcements = feed(msg.Announcement, f"{prefix}/{topics.ANNOUNCEMENTS}", crowd)
        self._diagnostics = bag and feed(DiagnosticArray, topics.DIAGNOSTICS, crowd)
        self._subscribe()

    def poll(self) -> None:
        """Take what has arrived."""
        now, seen = time.monotonic(), self.seen
        for name, (states, statuses, estimates) in self._feeds.items():
            for state in map(wire.decode, states.take(self._depth)):
                if not inner_flaw(state):
                    seen.hear(name, state, now)
            for estimate in estimates.take() if estimates else ():
                seen.estimates[name] = wire.decode(estimate)
            for status in statuses.take():
                seen.statuses[name] = wire.decode(status)
        seen.poses.update(
            (one.robot, one) for one in self._poses.take(1000) if one.robot in self._feeds
        )
        for one in self._motions.take(1000):
            if one.robot in self._feeds:
                seen.hear_motion(one.robot, one.status, one.reason, now)
        self._hear_orders(now)
        for one in self._announcements.take(1000):
            if one.robot in self._feeds:
                seen.announcements[one.robot] = wire.decode(one)
        if self._bag and self._diagnostics:
            self._diagnostics.take(0)
            self._bag.keep_safe()
        if now >= self._next_search:
            self._next_search = now + 0.5
            self._search()

    def _hear_orders(self, now: float) -> None:
        """Only of robots that are known to move, so that others cost no further endpoint."""
        for name in self._feeds.keys() - self._orders.keys():
            if self.seen.motion(name, now)[0]:
                topic = f"{self.prefix}/{name}/{topics.ORDERS}"
                self._orders[name] = self._feed(msg.Orders, topic, best_effort(20))
        for name, feed in self._orders.items():
            for message in feed.take():
                self.seen.orders.hear(name, message, now)

    def _search(self) -> None:
        head, tail = f"{self.prefix}/", f"/{topics.STATE}"
        listed = (topic for topic, _ in self.get_topic_names_and_types())
        names = {
            t[len(head) : -len(tail)] for t in listed if t.startswith(head) and t.endswith(tail)
        }
        # Under a discovery server that list is incomplete, but each robot names its neighbours.
        names.update(name for state in self.seen.states.values() for name in state.links.neighbors)
        names = {
            name
            for name in names - self._feeds.keys()
            if namespace(name) == name and len(name) <= MAX_NAME
        }
        self.seen.expect(
            sorted(names, key=lambda n: (len(n), n))[: max(_MOST_ROBOTS - len(self._feeds), 0)]
        )
        self._subscribe()

    def _subscribe(self) -> None:
        feed, qos = self._feed, best_effort(200 if self._bag else self._depth)
        for name in self.seen.labels:
            if name not in self._feeds:
                robot = f"{self.prefix}/{name}"
                estimates = f"{robot}/{topics.ESTIMATE}"
                self._feeds[name] = (
                    feed(msg.State, f"{robot}/{topics.STATE}", qos),
                    feed(msg.ControlStatus, f"{robot}/{topics.CONTROL}", LATCHED),
                    feed(msg.Estimate, estimates, qos) if self._with_estimates else None,
                )
