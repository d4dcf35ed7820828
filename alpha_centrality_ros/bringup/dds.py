"""DDS settings for a swarm on one machine."""

from __future__ import annotations

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..nodes.peers import STAYS_LOCAL
from ..nodes.transport import (
    FIRST_PORT,
    PORTS_PER_DOMAIN,
    fast_dds_version,
    free_port,
    profile_environment,
)
from ..protocol.errors import InputError

# Above 101, a domain's ports run into those that Linux hands out at random.
_PRIVATE_DOMAINS = range(101, 20, -1)


def loopback_environment() -> dict[str, str]:
    """Variables that keep a process on this machine, whatever the user's shell has set."""
    old = fast_dds_version() < (2, 14)
    profile = Path(__file__).with_name("loopback_humble.xml" if old else "loopback.xml")
    return {
        "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
        **profile_environment(str(profile)),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "ROS_STATIC_PEERS": "",
        STAYS_LOCAL: "1",
        "ROS_DISCOVERY_SERVER": "",
        "ROS_LOCALHOST_ONLY": "",
    }


@contextmanager
def private_domain() -> Iterator[int]:
    """Hold a ROS domain that no other run on this machine holds and no other process uses."""
    for domain in _PRIVATE_DOMAINS:
        # The kernel frees an abstract socket's name when its holder dies, however it dies.
        with socket.socket(socket.AF_UNIX) as lock:
            try:
                lock.bind(f"\0alpha_centrality_ros/domain/{domain}")
            except OSError:
                continue
            if str(domain) != os.environ.get("ROS_DOMAIN_ID") and _unused(domain):
                yield domain
                return
    raise InputError(f"all {len(_PRIVATE_DOMAINS)} private ROS domains are in use on this machine")


def _unused(domain: int) -> bool:
    first = FIRST_PORT + PORTS_PER_DOMAIN * domain
    return all(map(free_port, range(first, first + PORTS_PER_DOMAIN)))
