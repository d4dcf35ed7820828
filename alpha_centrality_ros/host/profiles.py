"""A user's Fast DDS profiles: whether they choose how to connect, and ours added if they do not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, fromstring, parse, tostring

_NAME = "alpha_centrality"
# Below a participant's <rtps>. Anything else, such as a lease or a buffer, goes with any transport.
_CHOICES = (
    "userTransports", "useBuiltinTransports", "builtinTransports",
    "builtin_transports_reception_threads", "port", "participantID",
    "defaultUnicastLocatorList", "defaultMulticastLocatorList", "default_external_unicast_locators",
    "builtin/metatrafficUnicastLocatorList", "builtin/metatrafficMulticastLocatorList",
    "builtin/metatraffic_external_unicast_locators", "builtin/initialPeersList",
    "builtin/discovery_config/discoveryProtocol", "builtin/discovery_config/discoveryServersList",
    "builtin/discovery_config/EDP",
)  # fmt: skip
# Fast DDS gives a participant's sizes only to its built-in transports.
_BUFFERS = {"sendSocketBufferSize": "sendBufferSize", "listenSocketBufferSize": "receiveBufferSize"}
# ROS publishes the list of all a process's endpoints anew for each one that is made. With this, the
# others are only told twice a second that there is a new list, and they fetch the last.
# Humble's default memory policy has no room for a list that grows.
_GRAPH_TOPIC = "ros_discovery_info"
_GRAPH_ON_REQUEST = f"""<data_writer profile_name="{_GRAPH_TOPIC}">
<times><{{0}}><sec>0</sec><nanosec>500000000</nanosec></{{0}}></times>
<historyMemoryPolicy>PREALLOCATED_WITH_REALLOC</historyMemoryPolicy>
<propertiesPolicy><properties>
<property><name>fastdds.push_mode</name><value>false</value></property>
</properties></propertiesPolicy></data_writer>"""


class Profiles:
    """The contents of these files as one. Raises OSError or ParseError."""

    def __init__(self, files: Iterable[Path] = ()) -> None:
        self._root = Element("dds")
        self._profiles = SubElement(self._root, "profiles")  # Fast DDS reads only the first
        for file in files:
            root = parse(file).getroot()
            for element in root.iter():
                element.tag = element.tag.rpartition("}")[2]
            for part in root if root.tag == "dds" else [root]:
                if part.tag == "profiles":
                    self._profiles.extend(part)
                else:
                    self._root.append(part)
        defaults = self._profiles.findall("participant[@is_default_profile='true']")
        if not defaults:
            about = {"profile_name": _NAME, "is_default_profile": "true"}
            defaults = [SubElement(self._profiles, "participant", about)]
        self._rtps = _at(defaults[-1], "rtps")  # ROS uses no other participant

    def choice(self) -> str:
        """An element with which the user chose transports or discovery, or ""."""
        for path in _CHOICES:
            for found in self._rtps.iterfind(path):
                if len(found) or (found.text or "").strip() not in ("", "SIMPLE"):
                    return found.tag
        return ""

    def use_udp(self, probes: int, tries: int, only_peers: Sequence[str] = ()) -> None:
        """Greet `probes` participants of each peer. With `only_peers`, use no multicast."""
        self._profiles.insert(0, descriptors := Element("transport_descriptors"))
        udp = SubElement(descriptors, "transport_descriptor")
        _at(udp, "transport_id").text = _NAME
        _at(udp, "type").text = "UDPv4"
        for theirs, ours in _BUFFERS.items():
            if size := self._rtps.findtext(theirs):
                _at(udp, ours).text = size
        _at(udp, "maxInitialPeersRange").text = str(probes)
        _at(self._rtps, "userTransports/transport_id").text = _NAME
        _at(self._rtps, "useBuiltinTransports").text = "false"
        mutations = _at(self._rtps, "builtin/mutation_tries")
        mutations.text = mutations.text or str(tries)
        for peer in only_peers:
            _at(self._rtps, "builtin/metatrafficUnicastLocatorList/locator/udpv4")
            locator = SubElement(_at(self._rtps, "builtin/initialPeersList"), "locator")
            _at(locator, "udpv4/address").text = peer

    def spare_discovery(self, version: tuple[int, int]) -> None:
        """Send less while endpoints are made, unless the user has a profile for that topic."""
        if self._profiles.find(f"*[@profile_name='{_GRAPH_TOPIC}']") is None:
            period = "heartbeat_period" if version >= (3, 0) else "heartbeatPeriod"
            self._profiles.append(fromstring(_GRAPH_ON_REQUEST.format(period)))

    def text(self) -> str:
        """The XML."""
        return tostring(self._root, "unicode")


def _at(parent: Element, path: str) -> Element:
    """The element at this path, which is made if need be."""
    for tag in path.split("/"):
        found = parent.find(tag)
        parent = SubElement(parent, tag) if found is None else found
    return parent
