"""Follows a change of network. DDS reads the interfaces once, so the process starts itself anew."""

from __future__ import annotations

import os
import pickle
import socket
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import psutil

from .peers import resolve
from .signals import nap

_HANDOVER = "ALPHA_CENTRALITY_HANDOVER_FD"
_PERIOD = 2.0


def _addresses() -> set[tuple[int, str]]:
    """Each working interface's number and address. One that is made anew gets another number."""
    working, found = psutil.net_if_stats(), set()
    for name, addresses in psutil.net_if_addrs().items():
        for one in addresses if name in working and working[name].isup else ():
            if one.family == socket.AF_INET and not one.address.startswith("127."):
                with suppress(OSError):  # it has just gone
                    found.add((socket.if_nametoindex(name.partition(":")[0]), one.address))
    return found


class Roaming:
    """Make it before ROS starts. `change` says why to start anew, once that is due."""

    def __init__(self, hosts: Sequence[str], peers: Sequence[str]) -> None:
        self._hosts, self._peers, self._addresses = hosts, set(peers), _addresses()
        self.change = ""

    def watch(self, cut_off: Callable[[], bool]) -> None:
        """Keep looking in the background, where a slow name server holds up no round."""

        def look() -> None:
            before = ""
            while not self.change:
                nap(_PERIOD)
                found = self._news(cut_off())
                self.change, before = found if found == before else "", found  # once it has held

        threading.Thread(target=look, name="roaming", daemon=True).start()

    def _news(self, cut_off: bool) -> str:
        now = _addresses()
        # A bridge or a tunnel that comes up beside a working network is no reason.
        needed = cut_off or not self._addresses or not self._addresses <= now
        if needed and (new := now - self._addresses):
            return f"this host has the new address {min(new)[1]}"
        if cut_off and now and (moved := set(resolve(self._hosts, quiet=True)) - self._peers):
            return f"a peer has the new address {min(moved)}"
        return ""


def restart(environment: Mapping[str, str], handovers: Sequence[Any]) -> NoReturn:
    """Become this program again, under the same process id. Stop signals stay pending meanwhile."""
    for name in Path("/proc/self/fd").iterdir():  # DDS's sockets must not outlive it
        if int(name.name) > 2:
            with suppress(OSError):
                os.set_inheritable(int(name.name), False)
    file = os.memfd_create("handover", 0)
    with os.fdopen(file, "wb", closefd=False) as stream:
        pickle.dump(list(handovers), stream)
    os.lseek(file, 0, os.SEEK_SET)
    command = [sys.executable, *sys.orig_argv[1:]]
    os.execve(sys.executable, command, {**environment, _HANDOVER: str(file)})


def inheritance() -> list[Any]:
    """What `restart` was given, if this process has been through it."""
    if (number := os.environ.pop(_HANDOVER, None)) is None:
        return []
    with os.fdopen(int(number), "rb") as stream:
        return list(pickle.load(stream))
