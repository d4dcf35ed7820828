"""Chooses a process's SROS 2 enclave, and says what is missing from it."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from ..interface.topics import OPERATOR
from ..protocol.errors import InputError

_FILES = (
    "key.pem", "cert.pem", "identity_ca.cert.pem",
    "permissions.p7s", "governance.p7s", "permissions_ca.cert.pem",
)  # fmt: skip
FORBIDDEN = "the SROS 2 policy forbids it; write the policy anew, and renew the keys' permissions"


def secured() -> bool:
    """Whether the shell asks for SROS 2."""
    return os.environ.get("ROS_SECURITY_ENABLE") == "true"


def enforced() -> bool:
    """Whether a process must not run without it."""
    return secured() and os.environ.get("ROS_SECURITY_STRATEGY") == "Enforce"


def enclave_arguments(usual: str, arguments: Sequence[str]) -> list[str]:
    """The ROS arguments that give a process its `usual` enclave, unless the user chose another."""
    if not secured():
        return []
    given = [name for flag, name in pairwise(arguments) if flag in ("-e", "--enclave")]
    chosen = os.environ.get("ROS_SECURITY_ENCLAVE_OVERRIDE") or (given and given[-1])
    if not chosen and _missing(usual) and not _missing("/"):
        chosen = "/"  # ROS's default, for a keystore that has one key for all
    if problem := _missing(chosen or usual):
        if enforced():
            raise InputError(problem)
        logging.getLogger(__name__).warning("%s. Going on WITHOUT security", problem)
    if chosen:
        return []
    # rclcpp drivers must be allowed to read the common topic, on which z and x0 would show.
    private = ["-r", f"/parameter_events:={usual.rstrip('/')}/parameter_events"]
    return ["--ros-args", "--enclave", usual, *private * (usual != OPERATOR)]


def _missing(enclave: str) -> str:
    if not (keystore := os.environ.get("ROS_SECURITY_KEYSTORE")):
        return "ROS_SECURITY_ENABLE is true, but ROS_SECURITY_KEYSTORE is not set"
    folder = Path(keystore, "enclaves", enclave.strip("/"))
    for file in (folder / name for name in _FILES):
        if not os.access(file, os.R_OK):
            return (
                f"no key for the enclave {enclave}: cannot read {file}. Make it with "
                "'alpha-centrality policy' and 'ros2 security generate_artifacts'"
            )
    return ""
