"""Starts processes without launch_ros, and makes sure that none outlives us."""

from __future__ import annotations

import ctypes
import logging
import os
import re
import signal
import subprocess
import time
from collections import deque
from collections.abc import Iterable, Mapping

from ..host.signals import launcher_environment
from .plan import Process

_GRACE = 5.0
_COLORS = re.compile(rb"\x1b\[[\d;]*m")
_PRCTL, _SIGNAL_ON_PARENTS_DEATH = ctypes.CDLL(None).prctl, 1


def _tie_to_parent() -> None:
    """Another program would keep our blocked signals, and does not look whether we still live."""
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    _PRCTL(_SIGNAL_ON_PARENTS_DEATH, signal.SIGKILL)


class Child:
    """One running process, and the last lines that it wrote."""

    def __init__(self, process: Process, environment: Mapping[str, str]) -> None:
        self.process = process
        form = "{name}: {message}" if len(process.robots) > 1 else "{message}"
        reader, writer = os.pipe()
        os.set_blocking(reader, False)
        self._output = os.fdopen(reader, "rb", buffering=0)
        self._partial = b""
        self._tail: deque[str] = deque(maxlen=5)
        try:
            # Its own session keeps the terminal's Ctrl-C from reaching it before we have seen it.
            self.popen = subprocess.Popen(
                [*process.command, *["--disable-external-lib-logs"] * (not process.foreign)],
                env={**environment, **process.environment, "RCUTILS_CONSOLE_OUTPUT_FORMAT": form},
                stdin=subprocess.DEVNULL,
                stdout=writer,
                stderr=writer,
                start_new_session=True,
                preexec_fn=_tie_to_parent if process.foreign else None,  # noqa: PLW1509
            )
        finally:
            os.close(writer)

    def new_lines(self) -> list[str]:
        """The whole lines written since the last call."""
        *whole, self._partial = (self._partial + (self._output.read(1 << 16) or b"")).split(b"\n")
        plain = (_COLORS.sub(b"", line) for line in whole)
        lines = [line.decode(errors="replace") for line in plain if line.strip()]
        self._tail.extend(lines)
        return lines

    def log_lines(self, log: logging.Logger) -> None:
        """Pass on the new lines."""
        for line in self.new_lines():
            log.info("%s: %s", self.process.label, line)

    def exit_reason(self) -> str | None:
        """Why the process has ended, or None while it runs."""
        status = self.popen.poll()
        if status is None:
            return None
        self.new_lines()
        if status < 0:
            last = self._tail if self.process.foreign else ()
            return "\n    ".join([f"was killed by {signal.Signals(-status).name}", *last])
        if status == 0:
            return "was stopped from outside, by SIGINT or SIGTERM"
        return "\n    ".join([f"exited with status {status}:", *self._tail])

    def reap(self, deadline: float) -> None:
        """Wait for the process until `deadline`, and then kill it."""
        try:
            self.popen.wait(max(0.0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            self.popen.kill()
            self.popen.wait()
        self._output.close()


class Supervisor:
    """A context in which `children` run."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self.children: list[Child] = []
        self._environment = {**environment, **launcher_environment()}

    def start(self, processes: Iterable[Process]) -> None:
        """Start these processes."""
        for process in processes:
            self.children.append(Child(process, self._environment))

    def all_run(self) -> bool:
        """Whether none has ended."""
        return all(child.popen.poll() is None for child in self.children)

    def __enter__(self) -> Supervisor:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self.children:
            child.popen.terminate()
        deadline = time.monotonic() + _GRACE
        for child in self.children:
            child.reap(deadline)
