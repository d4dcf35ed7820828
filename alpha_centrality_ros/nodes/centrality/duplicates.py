"""Finds out whether another robot publishes under this one's name."""

from __future__ import annotations

from collections.abc import Iterator

import alpha_centrality_ros.msg as msg

from ...interface import topics
from ...protocol.health import ERROR, Finding
from ...protocol.links.duplicates import DuplicateWatch, duplicate_text
from ..runtime.base import TickingNode
from ..runtime.intake import Inbox, best_effort

_PERIOD = 4.0  # seconds between searches of the graph, which are slow in a large one


class DuplicateCheck:
    """Call `check` about once a second."""

    def __init__(self, node: TickingNode, topic: str) -> None:
        self._node, self._topic = node, topic
        self._inbox: Inbox | None = None
        self._watch, self._next_search, self._found = DuplicateWatch(2.5), 0.0, False

    def check(self, now: float) -> Iterator[Finding]:
        """A finding, while there is one."""
        node = self._node
        if now >= self._next_search:
            self._next_search = now + _PERIOD
            # DDS lists a crashed node for a while yet, so only messages are proof.
            suspect = node.count_publishers(self._topic) > 1
            if suspect and not self._inbox:
                self._inbox = Inbox(node, msg.State, topics.STATE, best_effort(20))
            elif self._inbox and not suspect:
                self._inbox.close()
                self._inbox = None
        for state in self._inbox.drain() if self._inbox else ():
            self._watch.hear(state.boot, state.sequence, now)
        text = duplicate_text(node.robot_name())
        before, self._found = self._found, self._watch.found(now)
        if self._found and not before:
            node.get_logger().error(text)
        if self._found or before:
            yield Finding("name", ERROR * self._found, text if self._found else "unique", {})
