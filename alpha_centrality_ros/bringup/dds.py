"""DDS settings for a swarm on one machine."""

from __future__ import annotations

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..protocol.errors import InputError

# Above 101, a domain's ports run into those that Linux hands out at random.
_PRIVATE_DOMAINS = range(101, 20, -1)
_FIRST_PORT, _PORTS_PER_DOMAIN = 7400, 250


def loopback_environment() -> dict[str, str]:
    """Variables that keep a process on this machine, whatever the user's shell has set."""
    profile = str(Path(__file__).with_name("loopback.xml"))
    # Fast DDS 3 renamed the variable, and warns if it sees the old name.
    renamed = any(
        next(Path(folder).glob("libfastdds.so*"), None)
        for folder in os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep)
        if folder
    )
    return {
        "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
        "FASTDDS_DEFAULT_PROFILES_FILE": profile,
        **({} if renamed else {"FASTRTPS_DEFAULT_PROFILES_FILE": profile}),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "ROS_STATIC_PEERS": "",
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
    first = _FIRST_PORT + _PORTS_PER_DOMAIN * domain
    for port in range(first, first + _PORTS_PER_DOMAIN):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                return False
    return True
