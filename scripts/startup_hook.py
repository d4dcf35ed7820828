"""Give every Python of a `make setup` environment its ROS, with nothing sourced.

This file is copied into site-packages, where a .pth file calls it at start-up.
"""

import os
import sys


def enter(search_paths: dict[str, list[str]], defaults: dict[str, str]) -> None:
    """Put the folders first in their search paths, and restart Python if they were not.

    The restart is needed because the dynamic linker reads LD_LIBRARY_PATH only once.
    """
    for name, value in defaults.items():
        os.environ.setdefault(name, value)
    restart = False
    for name, first in search_paths.items():
        current = [folder for folder in os.environ.get(name, "").split(os.pathsep) if folder]
        if current[: len(first)] != first:
            os.environ[name] = os.pathsep.join(dict.fromkeys(first + current))
            restart = True
    if restart:
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
