"""Turns SIGINT, SIGTERM and the end of the launcher into a request to stop."""

from __future__ import annotations

import os
import select
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_LAUNCHER = "ALPHA_CENTRALITY_LAUNCHER_PID"
_NAP = 0.1


def launcher_environment() -> dict[str, str]:
    """Variables that make a child stop when this process has ended, however it ends."""
    return {_LAUNCHER: f"{os.getpid()} {_pid_namespace()}"}


def _pid_namespace() -> str:
    try:
        return str(Path("/proc/self/ns/pid").readlink())
    except OSError:
        return ""


def nap(seconds: float) -> None:
    """Sleep. time.sleep would fail under libfaketime, with which clock jumps are tested."""
    select.select([], [], [], seconds)


@contextmanager
def signals_restored() -> Iterator[None]:
    """Undo afterwards what a Shutdown did, for a process that goes on."""
    handlers = {
        one: signal.getsignal(one) for one in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    }
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for number, handler in handlers.items():
            signal.signal(number, handler)


class Shutdown:
    """True once the process should end. Make it before any thread, so that all inherit its mask.

    The signals stay blocked and are polled. No handler is safe: OSQP replaces ours while it solves,
    and Python removes it on the way out, where a second Ctrl-C would look like a crash.
    """

    def __init__(self) -> None:
        self._signalled = False
        pid, _, namespace = os.environ.pop(_LAUNCHER, "0").partition(" ")
        self._launcher = int(pid) if namespace == _pid_namespace() else 0  # not from a container
        self._signals = {signal.SIGINT, signal.SIGTERM}
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
            self._signals.add(signal.SIGHUP)
        for number in self._signals:  # for the threads that exist already
            signal.signal(number, self._handle)
        signal.pthread_sigmask(signal.SIG_BLOCK, self._signals)

    def _handle(self, *_: object) -> None:
        self._signalled = True

    def __bool__(self) -> bool:
        if not self._signalled and (signal.sigtimedwait(self._signals, 0) or self._orphaned()):
            self._signalled = True
        return self._signalled

    def _orphaned(self) -> bool:
        """A launcher that was killed outright could not stop its processes itself."""
        if self._launcher in (0, os.getppid()):
            return False
        import psutil  # a launch-prefix may stand between us

        try:
            return bool(psutil.Process(self._launcher).status() == psutil.STATUS_ZOMBIE)
        except psutil.Error as error:
            return isinstance(error, psutil.NoSuchProcess)

    def sleep_until(self, deadline: float) -> None:
        """Sleep until a time on the monotonic clock, or until asked to stop."""
        while (left := deadline - time.monotonic()) > 0:
            nap(min(left, _NAP))
            if left <= _NAP or self:
                return
