"""Fast DDS settings for a host that we do not own. A user's choice of them always wins.

The default shared memory does not cross Unix users and vanishes at a logout, so ours is UDP alone.
"""

from __future__ import annotations

import logging
import os
import re
import socket
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from xml.etree.ElementTree import ParseError

from .middleware import CYCLONE, cyclone_on_a_host, is_fast_dds, library_folders, middleware
from .peers import STAYS_LOCAL, resolve, static_peers
from .profiles import Profiles

PROFILE_VARIABLES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
PARTICIPANTS = 120  # that a domain has ports for on one host
FIRST_PORT, PORTS_PER_DOMAIN = 7400, 250
_OWN_CHOICES = ("FASTDDS_BUILTIN_TRANSPORTS", "ROS2_EASY_MODE")
_DEFAULT_FILES = ("DEFAULT_FASTDDS_PROFILES.xml", "DEFAULT_FASTRTPS_PROFILES.xml")
_STARTING_TOGETHER = 12
_log = logging.getLogger(__name__)


def fast_dds_version() -> tuple[int, int]:
    """That of the library which ROS will load, going by its file's name. 2.14 if none is found."""
    for folder in library_folders():
        for file in folder.glob("libfast*s.so.*"):
            if found := re.match(r"libfast(?:dd|rtp)s\.so\.(\d+)\.(\d+)", file.name):
                return int(found[1]), int(found[2])
    return 2, 14


def profile_environment(profile: str) -> dict[str, str]:
    """Variables that select a profile. Fast DDS 3 renamed one, and warns of the old name."""
    new, old = PROFILE_VARIABLES
    return {new: profile, old: "" if fast_dds_version() >= (3, 0) else profile}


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
    if not is_fast_dds():
        return cyclone_on_a_host() if middleware() == CYCLONE else {}
    chosen = any(map(os.environ.get, _OWN_CHOICES))
    if chosen or reach == "OFF" or os.environ.get("ROS_LOCALHOST_ONLY") == "1":
        return {}
    if (profiles := _users_profiles()) is None:
        return {}
    probes, peers = PARTICIPANTS if search_all else _probes(), []
    variables = {"SKIP_DEFAULT_XML_FILE": "1"}  # ours holds the working folder's
    if reach == "LOCALHOST":  # ROS's own form of this would add shared memory
        probes, peers = max(probes, 32), ["127.0.0.1", *resolve(static_peers())]
        variables["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT"
        variables["ROS_STATIC_PEERS"] = ""
    profiles.use_udp(probes, PARTICIPANTS, peers)
    try:
        return variables | _written(profiles, files)
    except OSError as error:
        note = "cannot write a DDS profile (%s); static peers may not meet on a busy host"
        _log.warning(note, error)
        return {"FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}


def crowded_transport(files: ExitStack) -> dict[str, str]:
    """As `host_transport`, for a process of many nodes that has our loopback profile."""
    if is_fast_dds() and os.environ.get(STAYS_LOCAL) == "1":
        with suppress(OSError, ParseError):  # that profile then stands as it is
            return _written(Profiles(_profile_files()), files)
    return host_transport(files)


def _written(profiles: Profiles, files: ExitStack) -> dict[str, str]:
    profiles.spare_discovery(fast_dds_version())
    file = Path(files.enter_context(tempfile.TemporaryDirectory()), "profile.xml")
    file.write_text(profiles.text(), encoding="utf-8")
    return profile_environment(str(file))


def _users_profiles() -> Profiles | None:
    """Those to which ours can be added, or None if Fast DDS must get them as they are."""
    files = _profile_files()
    try:
        profiles = Profiles(files)
    except (OSError, ParseError, LookupError, ValueError) as error:  # Fast DDS is less strict
        reason = f"cannot be read ({error})"
    else:
        if not (choice := profiles.choice()):
            return profiles
        reason = f"sets <{choice}>"
    if static_peers():
        note = (
            "the DDS profile in %s %s, so it is used as it is. Static peers may not meet "
            "unless its transport has a maxInitialPeersRange above the processes on a host"
        )
        _log.warning(note, " and ".join(map(str, files)), reason)
    return None


def _profile_files() -> list[Path]:
    """Those that this Fast DDS would load, in that order."""
    modern = fast_dds_version() >= (3, 0)
    new, old = (os.environ.get(name, "") for name in PROFILE_VARIABLES)
    here = _DEFAULT_FILES[0 if modern else 1]
    if os.environ.get("SKIP_DEFAULT_XML_FILE", "").startswith("1") or not os.access(here, os.F_OK):
        here = ""
    found = []
    for name in filter(None, (new, here, old) if modern else (old, here)):
        if os.access(name, os.F_OK):
            found.append(Path(name).resolve())
        else:
            _log.warning("the DDS profile %s does not exist; going on without it", name)
    return list(dict.fromkeys(found))


def _probes() -> int:
    """How many of a peer host's participants to greet, which costs a packet each every 3 s.

    Ours will get the first free number. Whichever of two has the higher one greets the other.
    """
    domain = os.environ.get("ROS_DOMAIN_ID", "")
    first = FIRST_PORT + PORTS_PER_DOMAIN * (int(domain) if domain.isdecimal() else 0) + 10
    own = next((n for n in range(PARTICIPANTS) if free_port(first + 2 * n)), PARTICIPANTS)
    return min(own + _STARTING_TOGETHER, PARTICIPANTS)
