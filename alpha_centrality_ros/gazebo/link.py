"""A connection to a running Gazebo, through relay.py or else the gz command."""

from __future__ import annotations

import json
import os
import queue
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .install import Gazebo


class Link:
    """Without Gazebo's Python bindings, only `call` works. Callbacks run in a thread of its own."""

    def __init__(self, gazebo: Gazebo) -> None:
        self._gz, self._environment = gazebo.gz, {**os.environ, **gazebo.changes}
        self._callbacks: dict[str, Callable[..., None]] = {}
        self._replies: queue.SimpleQueue[bool] = queue.SimpleQueue()
        self._relay: subprocess.Popen[bytes] | None = None
        if gazebo.relay:
            pipe = subprocess.PIPE
            self._relay = subprocess.Popen(
                gazebo.relay, stdin=pipe, stdout=pipe, env=self._environment, start_new_session=True
            )
            self._reader = threading.Thread(target=self._read, name="gazebo", daemon=True)
            self._reader.start()

    @property
    def alive(self) -> bool:
        """Whether messages can still arrive."""
        return bool(self._relay) and self._reader.is_alive()

    def _read(self) -> None:
        assert self._relay
        assert self._relay.stdout
        try:
            for line in self._relay.stdout:
                if line.endswith(b"\n"):
                    name, *values = json.loads(line)
                    self._callbacks.get(name, self._replies.put)(*values)
        finally:
            self._replies.put(False)

    def _send(self, *words: Any) -> None:
        assert self._relay
        assert self._relay.stdin
        with suppress(BrokenPipeError):  # `alive` tells
            self._relay.stdin.write(json.dumps(words).encode() + b"\n")
            self._relay.stdin.flush()

    def subscribe(self, topic: str, kind: str, callback: Callable[..., None]) -> None:
        """Have `callback` called with the numbers of each message, as relay.py lists them."""
        self._callbacks[topic] = callback
        self._send("subscribe", topic, kind)

    def drive(self, topic: str, speed: float, turn_rate: float) -> None:
        """Publish a velocity command."""
        self._send("drive", topic, speed, turn_rate)

    def call(self, service: str, kind: str, request: str, seconds: float = 3.0) -> bool:
        """Call a service that answers yes or no. The request is in protobuf's text format."""
        if self._relay:
            self._send("call", service, kind, request, round(1000 * seconds))
            return self.alive and self._replies.get()
        command = [self._gz, "service", "-s", service, "--timeout", str(round(1000 * seconds))]
        command += [
            "--reqtype",
            f"gz.msgs.{kind}",
            "--reptype",
            "gz.msgs.Boolean",
            "--req",
            request,
        ]
        with suppress(subprocess.SubprocessError):
            said = subprocess.check_output(
                command, env=self._environment, stderr=subprocess.DEVNULL, timeout=seconds + 60
            )
            return b"true" in said
        return False

    def close(self) -> None:
        """End the connection. No callback runs after this."""
        if self._relay:
            self._relay.kill()
            self._reader.join()
            with suppress(BrokenPipeError):
                self._relay.__exit__(None, None, None)
