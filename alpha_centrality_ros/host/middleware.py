"""Which DDS the user has chosen, and Cyclone's settings. transport.py has those of Fast DDS."""

from __future__ import annotations

import os
from pathlib import Path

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
    """Variables for one process, unless the user has a configuration of their own."""
    reach = os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE", "")
    if os.environ.get(CYCLONE_URI) or reach in ("OFF", "SYSTEM_DEFAULT"):
        return {}
    if reach == "LOCALHOST" or not os.environ.get("ROS_STATIC_PEERS"):
        return {CYCLONE_URI: _CYCLONE.format(general="", peers="")}
    # Static peers mean that multicast may be dropped, so nothing but a greeting may rely on it.
    general = "<AllowMulticast>spdp</AllowMulticast>"
    return {CYCLONE_URI: _CYCLONE.format(general=general, peers=_THIS_HOST)}
