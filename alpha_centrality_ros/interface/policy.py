"""A least-privilege SROS 2 policy for a swarm. sros2 makes the keys and the permissions from it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from xml.etree import ElementTree

from ..motion.settings import NAV2, TF, absolute_topic, is_shared
from ..protocol.errors import InputError
from ..swarm.model import Swarm
from ..swarm.names import namespace
from . import topics

_EVERY_NODE = ("/rosout", "/parameter_events")
_PARAMETER_SERVICES = (
    "describe_parameters", "get_parameter_types", "get_parameters", "list_parameters",
    "set_parameters", "set_parameters_atomically",
)  # fmt: skip
_NODE_SERVICES = (*_PARAMETER_SERVICES, "get_type_description")
# turtlebot3_node is a client of itself and of its odometry.
_BASE_CLIENTS = ("reset_odometry", *(f"turtlebot3_node/{one}" for one in _PARAMETER_SERVICES))
_TRANSFORMS = ("/tf", "/tf_static")  # a namespace does not move these
# RViz makes its default tools before it reads the configuration that removes them.
_RVIZ_TOOLS = ("initialpose", "goal_pose")


@dataclass
class _Rights:
    publish: set[str] = field(default_factory=lambda: set(_EVERY_NODE))
    subscribe: set[str] = field(default_factory=lambda: {"/clock", "/parameter_events"})
    reply: set[str] = field(default_factory=set)
    request: set[str] = field(default_factory=set)

    def both(self, names: Iterable[str]) -> None:
        for name in names:
            self.publish.add(name)
            self.subscribe.add(name)


def policy_text(swarm: Swarm, prefix: str = "") -> str:
    """The file's text. Each robot's enclave is its namespace."""
    enclaves = {f"{prefix}/{namespace(name)}": _robot(swarm, name, prefix) for name in swarm.names}
    if topics.OPERATOR in enclaves:
        raise InputError(f"{topics.OPERATOR} is the operator's enclave; rename that robot")
    root = ElementTree.Element("policy", version="0.2.0")
    listed = ElementTree.SubElement(root, "enclaves")
    for path, rights in (enclaves | {topics.OPERATOR: _operator(swarm, prefix)}).items():
        enclave = ElementTree.SubElement(listed, "enclave", path=path)
        profiles = ElementTree.SubElement(enclave, "profiles")
        profile = ElementTree.SubElement(profiles, "profile", ns=path, node=topics.NODE)
        for right, names in vars(rights).items():
            if names:
                kind = "topic" if right in ("publish", "subscribe") else "service"
                group = ElementTree.SubElement(profile, f"{kind}s", {right: "ALLOW"})
                for name in sorted(names):
                    ElementTree.SubElement(group, kind).text = name
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _robot(swarm: Swarm, name: str, prefix: str) -> _Rights:
    """Its own namespace is all its own, so its sensors and its base can use the same key."""
    robot, rights, ranged = namespace(name), _Rights(), swarm.settings.range is not None
    own = f"{prefix}/{robot}/"
    rights.both([f"{own}*"])
    rights.reply.add(f"{own}*")
    rights.request.update(own + service for service in _BASE_CLIENTS)
    rights.publish |= {topics.DIAGNOSTICS, *_TRANSFORMS}
    for other in ["*"] if ranged else swarm.config(name).weights:
        heard = (topics.STATE, topics.MEMORY, topics.ORDERS) if swarm.motion else (topics.STATE,)
        rights.subscribe.update(f"{prefix}/{other}/{topic}" for topic in heard)
    if ranged:
        rights.both([f"{prefix}/{topics.ANNOUNCEMENTS}"])
    if swarm.motion:
        rights.both(f"{prefix}/{topic}" for topic in (topics.MOTION, topics.POSES))
        if swarm.motion.settings_of(name).driver == NAV2:  # whose nodes also call each other
            rights.request.add(f"{own}*")
    rights.both(one for one in _devices(swarm, name, prefix) if not one.startswith(own))
    rights.subscribe.update(
        one for one in _signals(swarm, robot, prefix) if not one.startswith(own)
    )
    return rights


def _operator(swarm: Swarm, prefix: str) -> _Rights:
    """It also stands in for the sensors, in the simulators, but never for a robot's nodes."""
    rights = _Rights(reply={f"/*/{service}" for service in _NODE_SERVICES}, request={f"{prefix}/*"})
    rights.subscribe.add("/*")
    rights.publish |= {"/clock", f"/{topics.MARKERS}", f"{prefix}/{topics.MARKERS}"}
    _allow_rviz(rights, prefix)
    for name in swarm.names:
        robot = namespace(name)
        rights.publish.add(f"{prefix}/{robot}/{topics.X0}")
        rights.both([*_devices(swarm, name, prefix), *_signals(swarm, robot, prefix)])
    return rights


def _allow_rviz(rights: _Rights, prefix: str) -> None:
    """RViz runs in whatever part of the prefix an including launch file has pushed."""
    rights.request.add("/rviz/get_resource")  # from Kilted on, for the markers' meshes
    parts = prefix.split("/")
    for space in ("/".join(parts[: n + 1]) for n in range(len(parts))):
        rights.reply.add(f"{space}/rviz/reset_time")
        rights.publish.update(f"{space}/{topic}" for topic in _RVIZ_TOOLS)


def _devices(swarm: Swarm, name: str, prefix: str) -> list[str]:
    """The topics of a robot's pose, base, driver and sensors."""
    own, pose = swarm.motion and swarm.motion.settings_of(name), swarm.pose_settings(name)
    names = [own.cmd_vel_topic, own.scan_topic, own.cmd_vel_in] if own else ["cmd_vel"]
    names += [pose.pose_source, *[f"{pose.tf_topic}_static"] * (pose.pose_type == TF)]
    names += [one.topic for one in swarm.settings.inputs if not is_shared(one.topic or "")]
    return [absolute_topic(one, namespace(name), prefix) for one in names if one]


def _signals(swarm: Swarm, robot: str, prefix: str) -> list[str]:
    """The topics of the orders, the stop, the heartbeat and the sensors that all robots read."""
    names = [one.topic for one in swarm.settings.inputs if one.topic and is_shared(one.topic)]
    if swarm.motion is None:
        return names
    stop, heartbeat = swarm.motion.settings.stop_topic, swarm.motion.settings.heartbeat_topic
    names += [absolute_topic(name, robot, prefix) for name in (stop, heartbeat) if name]
    names += [f"{prefix}/{topic}" for topic in (topics.GATHER, topics.GOAL)]
    return names + [prefix + stop] * is_shared(stop)
