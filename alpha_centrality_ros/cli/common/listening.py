"""What the commands that listen to a running swarm share."""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...host.peers import HOSTS, peer_environment
from ...host.transport import host_transport
from ...interface.topics import prefix_of
from ...observation.bags.writer import BagWriter, check_new
from ...observation.view import SwarmView
from ...protocol.errors import InputError
from ...swarm.model import Swarm
from ...swarm.names import namespace
from . import options

if TYPE_CHECKING:
    from ...nodes.listeners.listener import Listener


def add_record(parser: argparse.ArgumentParser) -> None:
    """Add --record."""
    parser.add_argument("--record", type=Path, metavar="BAG", help="write a new rosbag2 in MCAP")


def bag_at(
    path: Path | None, swarm: Swarm | None, now: int = 0
) -> AbstractContextManager[BagWriter | None]:
    """The bag that --record asks for, if any."""
    return BagWriter(path, swarm, now or time.time_ns()) if path else nullcontext()


def add_target(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that say which running swarm to look at."""
    options.add_swarm(parser, optional=True)
    parser.add_argument(
        "--namespace", default="", metavar="PREFIX", help="where the robots live, such as /fleet"
    )
    parser.add_argument("--local", action="store_true", help="contact none of the swarm's hosts")


@contextmanager
def listener(
    seen: SwarmView, record: Path | None = None, discover: bool = False, prefix: str = ""
) -> Iterator[Listener]:
    """A running node that listens to the robots."""
    if record:
        check_new(record)
    from ...nodes.listeners.listener import Listener
    from ...nodes.runtime.spinning import creating, ros, serving

    transport = partial(host_transport, search_all=True)
    with (
        ros(["--ros-args", "--disable-external-lib-logs"], transport) as tidy,
        bag_at(record, seen.swarm) as bag,
    ):
        with creating("listening"):
            node = Listener(seen, bag, discover, prefix)
        tidy()
        with serving([node]):
            yield node


def listener_of(arguments: argparse.Namespace) -> AbstractContextManager[Listener]:
    """A listener for the arguments of `add_target`, with the shell's network settings."""
    swarm = options.swarm_of(arguments) if arguments.swarm else None
    hosts = [*os.environ.get(HOSTS, "").split(";")]
    hosts += swarm.hosts.values() if swarm and not arguments.local else ()
    os.environ.update(peer_environment(filter(None, hosts)))
    if os.environ.get("ROS_DISCOVERY_SERVER"):  # a plain client learns of no topic that it lacks
        os.environ.setdefault("ROS_SUPER_CLIENT", "TRUE")
    try:
        prefix = prefix_of(arguments.namespace)
    except InputError:  # it is spelled as a robot's name would be
        prefix = "".join(f"/{namespace(part)}" for part in arguments.namespace.split("/") if part)
    return listener(SwarmView(swarm), getattr(arguments, "record", None), True, prefix)
