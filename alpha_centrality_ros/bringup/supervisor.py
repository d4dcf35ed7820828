"""Starts processes without launch_ros, and makes sure that none outlives us."""

from __future__ import annotations

import os
import signal
import subprocess
import time
from collections import deque
from collections.abc import Iterable, Mapping

from ..host.signals import launcher_environment
from .plan import Process

_GRACE = 5.0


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
                [*process.command, "--disable-external-lib-logs"],
                env={**environment, "RCUTILS_CONSOLE_OUTPUT_FORMAT": form},
                stdin=subprocess.DEVNULL,
                stdout=writer,
                stderr=writer,
                start_new_session=True,
            )
        finally:
            os.close(writer)

    def new_lines(self) -> list[str]:
        """The whole lines written since the last call."""
        *whole, self._partial = (self._partial + (self._output.read(1 << 16) or b"")).split(b"\n")
        lines = [line.decode(errors="replace") for line in whole if line.strip()]
        self._tail.extend(lines)
        return lines

    def exit_reason(self) -> str | None:
        """Why the process has ended, or None while it runs."""
        status = self.popen.poll()
        if status is None:
            return None
        self.new_lines()
        if status < 0:
            return f"was killed by {signal.Signals(-status).name}"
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

    def __enter__(self) -> Supervisor:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self.children:
            child.popen.terminate()
        deadline = time.monotonic() + _GRACE
        for child in self.children:
            child.reap(deadline)
