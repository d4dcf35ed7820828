"""Build msg/ and srv/ with CMake, for `make setup` and for setup.py."""

from __future__ import annotations

import os
from pathlib import Path

from project import ROOT


def sources() -> list[Path]:
    """Return the files whose content decides what is built."""
    return sorted([ROOT / "CMakeLists.txt", *ROOT.glob("msg/*.msg"), *ROOT.glob("srv/*.srv")])


def commands(python: str, build: Path, prefix: Path, site_packages: Path) -> list[list[str]]:
    """Return the commands that configure, compile and install the interfaces, in that order."""
    options = {
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": prefix,
        "INTERFACES_ONLY": "ON",
        "PYTHON_INSTALL_DIR": site_packages.relative_to(prefix),
        # Some ROS packages still find Python by CMake's older module, which reads this name.
        "PYTHON_EXECUTABLE": python,
        "Python3_EXECUTABLE": python,
    }
    definitions = [f"-D{name}={value}" for name, value in options.items()]
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
    return [
        ["cmake", "-S", str(ROOT), "-B", str(build), "-Wno-dev", *definitions],
        ["cmake", "--build", str(build), "--parallel", jobs],
        ["cmake", "--install", str(build)],
    ]
