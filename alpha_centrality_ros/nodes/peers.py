"""Static DDS peers, for networks that drop multicast."""

from __future__ import annotations

import logging
import os
import socket
from collections.abc import Iterable

_log = logging.getLogger(__name__)


def peer_environment(hosts: Iterable[str]) -> dict[str, str]:
    """Variables that add `hosts` to the static peers that the shell names."""
    if os.environ.get("ROS_DISCOVERY_SERVER"):
        return {}  # the server introduces everyone
    addresses = []
    for host in hosts:
        # ROS refuses to start if one peer's name does not resolve.
        try:
            addresses.append(socket.gethostbyname(host))
        except (OSError, UnicodeError) as error:
            _log.warning(
                "cannot resolve %s (%s); that robot will have to find this one", host, error
            )
    if not addresses:
        return {}
    peers = [*os.environ.get("ROS_STATIC_PEERS", "").split(";"), *addresses]
    return {"ROS_STATIC_PEERS": ";".join(dict.fromkeys(filter(None, peers)))}
