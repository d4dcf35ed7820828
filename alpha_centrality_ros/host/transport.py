"""Fast DDS settings for a host that we do not own. A user's own profile always wins.

The default shared memory does not cross Unix users and vanishes at a logout, so ours is UDP alone.
"""

from __future__ import annotations

import logging
import os
import re
import socket
import tempfile
from contextlib import ExitStack
from pathlib import Path

from .middleware import CYCLONE, cyclone_on_a_host, is_fast_dds, library_folders, middleware
from .peers import resolve, static_peers

PROFILE_VARIABLES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
PARTICIPANTS = 120  # that a domain has ports for on one host
FIRST_PORT, PORTS_PER_DOMAIN = 7400, 250
_OWN_CHOICES = (*PROFILE_VARIABLES, "FASTDDS_BUILTIN_TRANSPORTS", "ROS2_EASY_MODE")
_DEFAULT_FILES = ("DEFAULT_FASTDDS_PROFILES.xml", "DEFAULT_FASTRTPS_PROFILES.xml")
_STARTING_TOGETHER = 12
_PROFILE = """<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
<transport_descriptors><transport_descriptor>
  <transport_id>udp</transport_id><type>UDPv4</type>
  <maxInitialPeersRange>{probes}</maxInitialPeersRange>
</transport_descriptor></transport_descriptors>
<participant profile_name="alpha_centrality" is_default_profile="true"><rtps>
  <userTransports><transport_id>udp</transport_id></userTransports>
  <useBuiltinTransports>false</useBuiltinTransports>
  <builtin><mutation_tries>120</mutation_tries>{discovery}</builtin>
</rtps></participant></profiles>"""
_NO_MULTICAST = """<metatrafficUnicastLocatorList><locator><udpv4/></locator>
</metatrafficUnicastLocatorList><initialPeersList>{}</initialPeersList>"""


def fast_dds_version() -> tuple[int, int]:
    """That of the library which ROS will load, going by its file's name. 2.14 if none is found."""
    for folder in library_folders():
        for file in folder.glob("libfast*s.so.*"):
            if found := re.match(r"libfast(?:dd|rtp)s\.so\.(\d+)\.(\d+)", file.name):
                return int(found[1]), int(found[2])
    return 2, 14


def profile_environment(profile: str) -> dict[str, str]:
    """Variables that select a profile. Fast DDS 3 renamed one, and warns of the old name."""
    return dict.fromkeys(PROFILE_VARIABLES[: 1 if fast_dds_version() >= (3, 0) else 2], profile)


def free_port(port: int) -> bool:
    """Whether no process on this host has this UDP port."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.bind(("127.0.0.1", port))
        except (OSError, OverflowError):
            return False
    return True


def host_transport(files: ExitStack, search_all: bool = False) -> dict[str, str]:
    """Variables for this process alone. Call this just before ROS starts.

    They name a file that lasts until `files` is closed. Fast DDS reads it for the first node.
    """
    reach = os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE", "")
    chosen = any(map(os.environ.get, _OWN_CHOICES)) or any(map(os.path.exists, _DEFAULT_FILES))
    if not is_fast_dds():
        return cyclone_on_a_host() if middleware() == CYCLONE else {}
    if chosen or reach == "OFF" or os.environ.get("ROS_LOCALHOST_ONLY") == "1":
        return {}
    probes, discovery, variables = PARTICIPANTS if search_all else _probes(), "", {}
    if reach == "LOCALHOST":  # ROS's own form of this would add shared memory
        peers = ["127.0.0.1", *resolve(static_peers())]
        locators = (f"<locator><udpv4><address>{one}</address></udpv4></locator>" for one in peers)
        probes, discovery = max(probes, 32), _NO_MULTICAST.format("".join(locators))
        variables["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT"
        variables["ROS_STATIC_PEERS"] = ""
    try:
        file = Path(files.enter_context(tempfile.TemporaryDirectory()), "profile.xml")
        file.write_text(_PROFILE.format(probes=probes, discovery=discovery), encoding="utf-8")
    except OSError as error:
        note = "cannot write a DDS profile (%s); static peers may not meet on a busy host"
        logging.getLogger(__name__).warning(note, error)
        return {"FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}
    return variables | profile_environment(str(file))


def _probes() -> int:
    """How many of a peer host's participants to greet, which costs a packet each every 3 s.

    Ours will get the first free number. Whichever of two has the higher one greets the other.
    """
    domain = os.environ.get("ROS_DOMAIN_ID", "")
    first = FIRST_PORT + PORTS_PER_DOMAIN * (int(domain) if domain.isdecimal() else 0) + 10
    own = next((n for n in range(PARTICIPANTS) if free_port(first + 2 * n)), PARTICIPANTS)
    return min(own + _STARTING_TOGETHER, PARTICIPANTS)
