"""Runs nodes: ticks in this thread, and services in one that sleeps until it is called."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import rclpy
from rclpy.executors import ExternalShutdownException, ShutdownException, SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from ...host.security import enclave_arguments, secured
from ...host.signals import Shutdown
from ...host.transport import host_transport
from ...interface.topics import OPERATOR
from ...protocol.errors import InputError
from .base import TickingNode


def _can_write_logs() -> bool:
    """ROS refuses to start where it cannot, as in a read-only home."""
    home = os.environ.get("ROS_HOME") or (os.environ.get("HOME") and "~/.ros")
    if not (name := os.environ.get("ROS_LOG_DIR") or (home and f"{home}/log")):
        return False
    folder = Path(name).expanduser()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return os.access(folder, os.W_OK | os.X_OK)


@contextmanager
def creating(what: str) -> Iterator[None]:
    """rclpy raises many kinds of error for a node that is set up wrongly."""
    try:
        yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        hint = (
            "\nUnder SROS 2, check that the keys are for this swarm, namespace and ROS_DOMAIN_ID, "
            "and that ROS_SECURITY_ENCLAVE_OVERRIDE does not name another enclave"
        )
        raise InputError(f"cannot create the {what} node: {error}{hint * secured()}") from error


@contextmanager
def ros(
    arguments: Sequence[str] = (),
    transport: Callable[[ExitStack], dict[str, str]] = host_transport,
    enclave: str = OPERATOR,
) -> Iterator[Callable[[], None]]:
    """Start ROS without its signal handlers, which would end it before our last messages.

    Call what this gives once a node exists, so that a killed process leaves no file behind.
    """
    arguments = [*arguments, *enclave_arguments(enclave, arguments)]
    if not _can_write_logs():
        arguments = [*arguments, "--ros-args", "--disable-external-lib-logs"]
    with ExitStack() as files:
        os.environ.update(transport(files))
        try:
            rclpy.init(args=list(arguments), signal_handler_options=SignalHandlerOptions.NO)
        except RuntimeError as error:
            raise InputError(f"ROS could not start: {error}") from None
        try:
            yield files.close
        finally:
            rclpy.try_shutdown()


@contextmanager
def serving(nodes: Sequence[rclpy.node.Node]) -> Iterator[threading.Thread]:
    """Answer the nodes' services and callbacks in the background, and destroy the nodes after."""
    executor = SingleThreadedExecutor()
    done = threading.Event()
    for node in nodes:
        executor.add_node(node)

    def serve() -> None:
        with suppress(ExternalShutdownException, ShutdownException):
            while not done.is_set():
                executor.spin_once()

    thread = threading.Thread(target=serve, name="services", daemon=True)
    thread.start()
    try:
        yield thread
    finally:
        executor.create_task(done.set)  # a mere wake-up would not end spin_once
        thread.join()
        executor.shutdown(timeout_sec=1)
        for node in nodes:
            node.destroy_node()


def spin(
    nodes: Sequence[TickingNode],
    stop: Shutdown,
    services: threading.Thread,
    until: Callable[[], object],
) -> None:
    """Tick each node at its pace, until `stop` or `until`. `services` is from `serving`."""
    try:
        while not (stop or until()):
            if not services.is_alive():
                raise RuntimeError("the thread that answers services has failed")
            wake = math.inf
            for node in nodes:
                for pace, work in ((node.pace, node.tick), *node.chores):
                    if time.monotonic() >= pace.wake and pace.due():
                        with node.lock:
                            work()
                    wake = min(wake, pace.wake)
            stop.sleep_until(min(wake, time.monotonic() + 1))
    finally:
        for node in nodes:
            node.finish()
