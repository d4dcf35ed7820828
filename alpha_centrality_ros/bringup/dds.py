"""DDS settings for a swarm on one machine."""

from __future__ import annotations

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..host.middleware import (
    CYCLONE,
    CYCLONE_LOOPBACK,
    CYCLONE_URI,
    FAST_DDS,
    is_fast_dds,
    is_installed,
    middleware,
)
from ..host.peers import STAYS_LOCAL
from ..host.transport import (
    FIRST_PORT,
    PORTS_PER_DOMAIN,
    PROFILE_VARIABLES,
    fast_dds_version,
    free_port,
    profile_environment,
)
from ..protocol.errors import InputError

# Above 101, a domain's ports run into those that Linux hands out at random.
_PRIVATE_DOMAINS = range(101, 20, -1)
_SETTINGS = (*PROFILE_VARIABLES, CYCLONE_URI)
_WAYS_OUT = (
    "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY", "ROS2_EASY_MODE",
    "FASTDDS_ENVIRONMENT_FILE",
)  # fmt: skip
_log = logging.getLogger(__name__)


def loopback_environment() -> dict[str, str]:
    """Variables that keep a process on this machine, whatever the user's shell has set."""
    wanted = middleware()
    if wanted == CYCLONE and is_installed(CYCLONE):
        own = {CYCLONE_URI: CYCLONE_LOOPBACK}
    else:
        old = fast_dds_version() < (2, 14)
        profile = Path(__file__).with_name("loopback_humble.xml" if old else "loopback.xml")
        own = profile_environment(str(profile))
        if wanted != FAST_DDS and not (is_fast_dds() and is_installed(wanted)):
            cause = "cannot be kept on this machine" if is_installed(wanted) else "is not installed"
            _log.warning("%s %s, so this swarm uses %s in its place", wanted, cause, FAST_DDS)
            wanted = FAST_DDS
    if theirs := [
        name
        for name in own
        if name in _SETTINGS and os.environ.get(name, "") not in ("", own[name])
    ]:
        _log.warning("keeping DDS on this machine, so %s is not used", theirs[0])
    return {
        "RMW_IMPLEMENTATION": wanted,  # ROS's own default might be one that `own` does not bind
        **own,
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        STAYS_LOCAL: "1",
        "SKIP_DEFAULT_XML_FILE": "1",  # or a profile in the current folder would replace ours
        **dict.fromkeys(_WAYS_OUT, ""),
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
