"""Which DDS the user has chosen, and Cyclone's settings. transport.py has those of Fast DDS."""

from __future__ import annotations

import logging
import os
import re
import socket
from contextlib import suppress
from ipaddress import ip_address, ip_network
from pathlib import Path

import psutil

from .peers import resolve, static_peers

FAST_DDS, CYCLONE = "rmw_fastrtps_cpp", "rmw_cyclonedds_cpp"
CYCLONE_URI = "CYCLONEDDS_URI"

# ROS's own settings leave room for 32 processes on a host. A domain has ports for 120.
_CYCLONE = (
    "<CycloneDDS><Domain><General>{general}</General><Discovery>"
    "<ParticipantIndex>auto</ParticipantIndex>"
    "<MaxAutoParticipantIndex>119</MaxAutoParticipantIndex>"
    "{peers}</Discovery></Domain></CycloneDDS>"
)
_THIS_HOST = '<Peers><Peer address="127.0.0.1"/></Peers>'
_ROUTE = "<CycloneDDS><Domain><General><DontRoute>false</DontRoute></General></Domain></CycloneDDS>"
# Our peer would be added to these, or clash with them. Any other setting simply replaces ours.
_CYCLONE_CHOICES = ("transport", "useipv6", "peers", "participantindex")
CYCLONE_LOOPBACK = _CYCLONE.format(
    general='<Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces>'
    "<AllowMulticast>false</AllowMulticast>",
    peers=_THIS_HOST,
)


def middleware() -> str:
    """The name of the one that ROS will load."""
    return os.environ.get("RMW_IMPLEMENTATION") or FAST_DDS


def is_fast_dds() -> bool:
    """Whether that is Fast DDS, in either of its forms."""
    return "fastrtps" in middleware()


def library_folders() -> list[Path]:
    """Where ROS looks for its libraries."""
    return [Path(one) for one in os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep) if one]


def is_installed(name: str) -> bool:
    """Whether ROS can load this middleware."""
    return any((folder / f"lib{name}.so").exists() for folder in library_folders())


def cyclone_on_a_host() -> dict[str, str]:
    """Variables for one process, unless the user has chosen a transport or peers.

    Cyclone reads a list of configurations, of which the later one wins. So ours goes first.
    """
    reach = os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE", "")
    uri = os.environ.get(CYCLONE_URI, "")
    theirs = _cyclone_text(uri)
    tags = re.findall(r"<(\w{4,})", theirs)  # which may be abbreviated
    chosen = any(choice.startswith(tag) for choice in _CYCLONE_CHOICES for tag in tags)
    if chosen or reach in ("OFF", "SYSTEM_DEFAULT"):
        return {}
    if reach == "LOCALHOST" or not static_peers():
        ours = _CYCLONE.format(general="", peers="")
    else:
        # Static peers mean that multicast may be dropped, so nothing but a greeting may rely on it.
        ours = _CYCLONE.format(general="<AllowMulticast>spdp</AllowMulticast>", peers=_THIS_HOST)
    parts = [ours, uri]
    if re.search(r"<dontroute>\s*true", theirs) and (far := _peers_behind_a_router()):
        note = "the static peer %s is on another subnet, so DontRoute in %s is not used"
        logging.getLogger(__name__).warning(note, far[0], CYCLONE_URI)
        parts.append(_ROUTE)
    return {CYCLONE_URI: ",".join(filter(None, parts))}


def _cyclone_text(uri: str) -> str:
    """The XML in a list of files and fragments, in lower case and without comments."""
    texts = [uri]
    for part in uri.split(","):
        with suppress(OSError):  # a fragment, or a file of which Cyclone will complain
            texts.append(Path(part.strip().removeprefix("file://")).read_text("utf-8", "replace"))
    return re.sub(r"<!--.*?-->", "", "".join(texts), flags=re.S).lower()


def _peers_behind_a_router() -> list[str]:
    subnets = [
        ip_network(f"{one.address}/{one.netmask}", strict=False)
        for addresses in psutil.net_if_addrs().values()
        for one in addresses
        if one.family == socket.AF_INET and one.netmask
    ]
    peers = resolve(static_peers(), quiet=True)
    return [peer for peer in peers if not any(ip_address(peer) in subnet for subnet in subnets)]
