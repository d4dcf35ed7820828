"""A robot's links taken together."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Container

from ..config import RobotConfig
from ..messages import Links, State
from ..notices import Notice
from .duplicates import duplicate_text
from .link import OUR_DUPLICATE, Link
from .screening import flaw


class Neighborhood:
    """Screens incoming messages, and tracks which links count."""

    def __init__(
        self, config: RobotConfig, boot: int, flow_size: int, notices: deque[Notice]
    ) -> None:
        self._boot = boot
        self._notices = notices
        self._signature = config.signature
        self._timeout = config.settings.timeout_rounds
        self._startup = config.settings.startup_rounds
        self._travels = len(config.settings.packing.pack(config.x0))
        self._no_flow = (0.0,) * flow_size
        self.links: dict[str, Link] = {}
        self.duplicates: set[str] = set()  # neighbours' names that two robots use
        self._adopt(config, self._startup)

    def reconfigure(self, config: RobotConfig, now: int, by_range: Container[str] = ()) -> None:
        """Follow a change of the neighbours or the weights. Only range links `by_range`."""
        self._adopt(config, now + self._timeout, by_range)

    def _adopt(self, config: RobotConfig, deadline: int, by_range: Container[str] = ()) -> None:
        self._config = config
        self.links = {
            name: self.links.get(name)
            or Link(
                name, config.name, self._boot, self._timeout, -1 if name in by_range else deadline
            )
            for name in config.weights
        }
        for name, link in self.links.items():
            link.by_range = name in by_range
        self.duplicates &= self.links.keys()
        self._names = tuple(config.weights)
        self._weights = tuple(map(float, config.weights.values()))
        self._recount()

    def receive(self, sender: str, state: State, now: int) -> None:
        """Take a message that arrived on `sender`'s topic."""
        link = self.links.get(sender)
        if link is None:
            return
        if reason := flaw(state, sender, self._signature, self._travels, len(self._no_flow)):
            self._reject(link, reason)
            return
        if not link.received and state.sequence > self._startup:
            self.stop_waiting(now)
        link.accept(state, now)
        if link.duplicates.found(now) != (sender in self.duplicates):
            self.duplicates ^= {sender}
            if sender in self.duplicates:
                self._notices.append(Notice(duplicate_text(sender)))

    def _reject(self, link: Link, reason: str) -> None:
        link.rejected += 1
        link.rejection = reason
        # The 1st, 10th, 100th ... so that a stream of bad messages cannot flood the log.
        if str(link.rejected).rstrip("0") == "1":
            text = f"dropped a message from {link.name} ({link.rejected} so far): {reason}"
            self._notices.append(Notice(text))

    def stop_waiting(self, now: int) -> None:
        """Cut the start-up patience short, because the swarm is already running."""
        for link in self.links.values():
            link.deadline = min(link.deadline, now + self._timeout)

    def review(self, now: int) -> bool:
        """Update the links, and say whether any changed."""
        changed = False
        for link in self.links.values():
            fault = link.fault
            if link.review(now):
                changed = True
                self._announce(link, fault)
                link.restarted = False
        if changed:
            self._recount()
        return changed

    def _announce(self, link: Link, old_fault: str) -> None:
        if link.fault and (
            not old_fault or (link.fault == OUR_DUPLICATE) != (old_fault == OUR_DUPLICATE)
        ):
            self._notices.append(Notice(f"{link.name} {link.fault}; going on without it"))
        elif old_fault and not link.fault:
            self._notices.append(Notice(f"{link.name} is back", warning=False))
        elif link.restarted:
            self._notices.append(Notice(f"{link.name} has restarted", warning=False))

    def _recount(self) -> None:
        links, own = self.links.values(), self._config.self_weight
        self.up = [link for link in links if link.up]
        self.degree = sum(link.up or link.awaited for link in links)
        self.waiting = any(link.awaited for link in links)
        self.column_sum = math.fsum([own, *(link.weight_in for link in self.up)])
        self.row_sum = math.fsum([own, *(self._config.weights[link.name] for link in self.up)])

    def message(self) -> Links:
        """The links as the neighbours are told them."""
        flows: list[float] = []
        boots = []
        for link in self.links.values():
            flows += link.flow or self._no_flow
            boots.append(link.state.boot if link.hearing else 0)
        return Links(
            neighbors=self._names,
            weights=self._weights,
            self_weight=float(self._config.self_weight),
            boots=boots,
            degree=self.degree,
            flows=flows,
        )
