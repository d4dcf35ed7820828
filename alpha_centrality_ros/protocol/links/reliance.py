"""Which robots in range cannot be relied on to connect two others."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from ..limits import MAX_SIGHTINGS
from .link import Link

_PROBATION = 30  # seconds after a restart, or a link that would not work
_HANDSHAKE = 3  # seconds within which a wanted link should work


class Reliance:
    """Times are the robot's ticks, of which a second has `period`."""

    def __init__(self, period: int) -> None:
        self._period = period
        self._boots: dict[str, tuple[int, int]] = {}  # each with the end of its probation
        self._down: dict[str, int] = {}  # since when a wanted link has not worked
        self._failed: dict[str, int] = {}  # the end of the probation that follows

    def hear(self, name: str, boot: int, now: int) -> None:
        """Take the boot in a robot's announcement."""
        old, until = self._boots.pop(name, (boot, -1))
        self._boots[name] = (boot, until if boot == old else now + _PROBATION * self._period)
        if len(self._boots) > MAX_SIGHTINGS:
            del self._boots[next(iter(self._boots))]

    def unreliable(
        self, near: Collection[str], wanted: Iterable[str], links: Mapping[str, Link], now: int
    ) -> set[str]:
        """Those that have lately restarted, or whose link does not work."""
        down, self._down = self._down, {}
        for name in wanted:
            if (link := links.get(name)) and link.up and not link.quiet:
                self._failed.pop(name, None)
                continue
            self._down[name] = down.get(name, now)
            if now - self._down[name] >= _HANDSHAKE * self._period:
                self._failed[name] = now + _PROBATION * self._period
        self._failed = {n: until for n, until in self._failed.items() if until >= now and n in near}
        return {name for name in near if self._boots.get(name, (0, -1))[1] >= now} | {*self._failed}
