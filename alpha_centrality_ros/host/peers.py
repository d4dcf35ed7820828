"""Static DDS peers, for networks that drop multicast."""

from __future__ import annotations

import logging
import os
import socket
from collections.abc import Iterable

HOSTS = "ALPHA_CENTRALITY_HOSTS"  # a node resolves these itself, at each change of network
STAYS_LOCAL = "ALPHA_CENTRALITY_LOOPBACK"  # then no change of network matters
_log = logging.getLogger(__name__)


def host_environment(hosts: Iterable[str]) -> dict[str, str]:
    """Variables that make a node take `hosts` as static peers."""
    return {HOSTS: joined} if (joined := ";".join(dict.fromkeys(hosts))) else {}


def resolve(hosts: Iterable[str], quiet: bool = False) -> list[str]:
    """The addresses of those hosts that have one. ROS refuses to start with any other."""
    if os.environ.get("ROS_DISCOVERY_SERVER"):
        return []  # the server introduces everyone
    addresses = []
    for host in hosts:
        try:
            addresses.append(socket.gethostbyname(host))
        except (OSError, UnicodeError) as error:
            if not quiet:
                _log.warning("cannot resolve %s (%s); going on without that peer", host, error)
    return addresses


def peer_environment(hosts: Iterable[str]) -> dict[str, str]:
    """Variables that add `hosts` to the static peers that the shell names."""
    if not (addresses := resolve(hosts)):
        return {}
    return {"ROS_STATIC_PEERS": ";".join(dict.fromkeys([*static_peers(), *addresses]))}


def static_peers() -> list[str]:
    """The peers that ROS will use."""
    return [peer for peer in os.environ.get("ROS_STATIC_PEERS", "").split(";") if peer]
