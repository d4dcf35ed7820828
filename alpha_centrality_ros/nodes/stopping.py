"""Turns SIGINT, SIGTERM and the end of the launcher into a request to stop."""

from __future__ import annotations

import os
import select
import signal
import time

LAUNCHER = "ALPHA_CENTRALITY_LAUNCHER_PID"
_NAP = 0.1


def nap(seconds: float) -> None:
    """Sleep. time.sleep would fail under libfaketime, with which clock jumps are tested."""
    select.select([], [], [], seconds)


class Stop:
    """True once the process should end. Making one installs the signal handlers."""

    def __init__(self) -> None:
        self._signalled = False
        self._launcher = int(os.environ.pop(LAUNCHER, 0))
        self._replaced = {}
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                self._replaced[number] = signal.signal(number, self._handle)

    def __enter__(self) -> None:
        """Use it as a context to get the old handlers back afterwards."""

    def __exit__(self, *_: object) -> None:
        for number, handler in self._replaced.items():
            signal.signal(number, handler)

    def _handle(self, *_: object) -> None:
        self._signalled = True

    def __bool__(self) -> bool:
        # A launcher that was killed outright could not stop its processes itself.
        return self._signalled or bool(self._launcher and os.getppid() != self._launcher)

    def sleep_until(self, deadline: float) -> None:
        """Sleep until a time on the monotonic clock, or until asked to stop."""
        while (left := deadline - time.monotonic()) > 0 and not self._signalled:
            nap(min(left, _NAP))
            if left > _NAP and self:
                return
