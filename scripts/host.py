"""Checks that this machine can build and run the package, each with one clear message."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
from typing import NamedTuple

from project import SetupError

WHEEL_PYTHONS = ((3, 10), (3, 13))
WHEEL_GLIBC = (2, 28)
INSTEAD = "Install ROS 2 and source its setup.bash, then use make or colcon."

_PROBE = """
import importlib.util, json, os, platform, sys, sysconfig
print(json.dumps([
    os.path.realpath(getattr(sys, "_base_executable", sys.executable)),
    sys.version_info[:2], platform.system(), platform.machine(), platform.libc_ver(),
    os.path.exists(os.path.join(sysconfig.get_path("include", "posix_prefix"), "Python.h")),
    all(importlib.util.find_spec(name) for name in ("venv", "ensurepip")),
]))
"""


class Python(NamedTuple):
    """An interpreter, and the platform as it sees it."""

    path: str
    version: list[int]
    system: str
    machine: str
    libc: list[str]
    has_headers: bool
    has_venv: bool

    @property
    def name(self) -> str:
        """The name of its command, its library folder and its Debian package."""
        return "python{}.{}".format(*self.version)


def inspect_python(command: str) -> Python:
    """Ask an interpreter about itself. That of a virtual environment answers for its base."""
    try:
        answer = subprocess.run(
            [command, "-I", "-S", "-c", _PROBE], capture_output=True, check=True, timeout=60
        )
        return Python(*json.loads(answer.stdout))
    except (OSError, ValueError, subprocess.SubprocessError):
        raise SetupError(
            f"'{command}' is not a working Python 3. Name one with `make PYTHON=...`."
        ) from None


def require_wheel_platform(python: Python) -> None:
    """Refuse a platform or a Python for which there are no ROS wheels."""
    if (python.system, python.machine) != ("Linux", "x86_64"):
        raise SetupError(
            "The ROS 2 wheels exist only for Linux on x86_64, and this is "
            f"{python.system} on {python.machine}. {INSTEAD}"
        )
    libc, version = python.libc
    if libc != "glibc" or tuple(map(int, version.split(".")[:2])) < WHEEL_GLIBC:
        found = f"glibc {version}" if libc == "glibc" else "another C library"
        raise SetupError(
            "The ROS 2 wheels need glibc {}.{} or newer, and this system has {}. {}".format(
                *WHEEL_GLIBC, found, INSTEAD
            )
        )
    oldest, newest = WHEEL_PYTHONS
    if not oldest <= tuple(python.version) <= newest:
        raise SetupError(
            "The ROS 2 wheels need Python {}.{} to {}.{}, and {} is {}.{}. Name another with "
            "`make PYTHON=...`.".format(*oldest, *newest, python.path, *python.version)
        )


def require_tools(python: Python, *, venv: bool, build: bool) -> None:
    """Name at once everything that is missing for making an environment or for building."""
    missing = []
    if build:
        for what, variable, default in (
            ("a C compiler", "CC", "cc"),
            ("a C++ compiler", "CXX", "c++"),
        ):
            command = shlex.split(os.environ.get(variable) or default)[0]
            if not shutil.which(command):
                missing.append((f"{what} ({command})", "build-essential"))
        if not shutil.which("make"):
            missing.append(("make", "build-essential"))
        if not python.has_headers:
            missing.append(("the Python headers (Python.h)", f"{python.name}-dev"))
    if venv and not python.has_venv:
        missing.append(("Python's venv module", f"{python.name}-venv"))
    if missing:
        things = " and ".join(what for what, _ in missing)
        packages = " ".join(dict.fromkeys(package for _, package in missing))
        raise SetupError(
            f"This machine lacks {things}. On Debian or Ubuntu: sudo apt install {packages}"
        )
