"""Finds a robot's neighbours under `range`, from announcements and its own position."""

from __future__ import annotations

import cmath
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from ..config import RobotConfig
from ..limits import MAX_INPUT, MAX_NAME, MAX_SIGHTINGS, NAMESPACE
from ..messages import Announcement
from ..notices import Notice
from .anchor import Anchor
from .choosing import choose, spot, tag
from .link import Link
from .reliance import Reliance

ROUNDING = 1 + 1e-9  # robots that were placed exactly the range apart are in range
_LEEWAY = 0.1  # of the range: motion by less may be noise
_FADING = 0.01  # of the range, for each announcement
# In announcements, of which there is one a second.
LISTENING = 4  # at the start, before a robot may take itself for alone
_ANSWER = 3  # within which a robot that hears us will have said so
_MEMORY = 20  # for which an unheard robot is remembered


@dataclass(slots=True)
class _Sighting:
    message: Announcement
    spot: complex
    closest: float
    since: int
    heard_at: int
    willing: bool
    lingers: bool  # at the edge of the range


class Scout:
    """`wanted` holds the robots to link with. Times are the robot's ticks."""

    def __init__(self, config: RobotConfig, boot: int, notices: deque[Notice]) -> None:
        settings = self._settings = config.settings
        self._name, self._tag, self._signature = config.name, tag(config.name), config.signature
        self._notices, self._metres = notices, settings.metres
        self._period = max(1, round(settings.rate))
        self._phase = boot % self._period  # so that robots which start together speak in turn
        self.position = complex(*config.start[:2]) if config.start else None
        leeway = _LEEWAY * (self._metres or 1)
        self._anchor = Anchor(leeway, max(2 * self._period, 2), self.position)
        self._near: dict[str, _Sighting] = {}
        self._chosen: list[str] | None = None  # only in a crowd
        self._boot, self._reliance = boot, Reliance(self._period)
        self._unreliable: set[str] = set()
        self._refused: set[str] = set()
        self._news = False
        self._newcomers: set[str] = set()
        self._announced = 0
        self.wanted: list[str] = []
        self.listening = True

    @property
    def announced_position(self) -> complex | None:
        """The position from which it judges distances."""
        return self._anchor.position

    def tracks(self, name: str) -> bool:
        """Whether it holds that robot to be in range."""
        return name in self._near

    def hear(self, message: Announcement, now: int) -> None:
        """Take an announcement. Any message is safe to pass."""
        name, old = message.robot, self._near.get(message.robot)
        if name == self._name or not (old or (len(name) <= MAX_NAME and NAMESPACE.fullmatch(name))):
            return
        if message.settings != self._signature:
            self._refuse(name, message.settings)
            return
        self._reliance.hear(name, message.boot, now)
        there = _position(message)
        closest = self._closest(there, old, message.resting)
        if closest is None and old and old.lingers:
            old.lingers = False  # one reading may be an outlier
        elif closest is None:
            self._news |= self._near.pop(name, None) is not None
        elif old or len(self._near) < MAX_SIGHTINGS:
            since = old.since if old else now
            if message.chosen:
                willing = self._tag in message.chosen
            else:
                willing = now - since < _ANSWER * self._period or self._tag in message.hears
            lingers = bool(self._metres and closest > (1 - _LEEWAY / 2) * self._metres)
            at = spot(name, there, self._settings)
            self._near[name] = _Sighting(message, at, closest, since, now, willing, lingers)
            self._news |= not old or old.willing != willing
            if now - since < _ANSWER * self._period:
                self._newcomers.add(name)

    def _refuse(self, name: str, theirs: str) -> None:
        if name not in self._refused and len(self._refused) < MAX_SIGHTINGS:
            self._refused.add(name)
            ours = self._signature
            text = f"no link with {name}: its settings are {theirs[:120]!r} and ours are {ours!r}"
            self._notices.append(Notice(text))

    def _closest(self, there: complex | None, old: _Sighting | None, resting: bool) -> float | None:
        """How near a robot has lately been, or None if it is out of range."""
        metres, here = self._metres, self._anchor.position
        if metres is None:
            return 0.0
        if here is None or there is None:
            return None
        distance, limit = abs(there - here), metres * ROUNDING
        # A robot that lingers at the edge keeps its link, and one that drives through does not.
        # Two that rest see the same distance, which does not change.
        if old and not (resting and self._anchor.resting):
            limit = max(limit, old.closest + _LEEWAY * metres)
        if distance > limit:
            return None
        return min(distance, metres, old.closest + _FADING * metres if old else metres)

    def tick(self, now: int, links: Mapping[str, Link]) -> Announcement | None:
        """Bring `wanted` up to date, and give the announcement if one is due."""
        lost = self._metres is not None and self.position is None
        self.listening = lost or now < LISTENING * self._period
        if self._metres is not None and self.position is not None:
            self._anchor.follow(self.position)
        due = now == 1 or now % self._period == self._phase
        if self._newcomers and 3 * (now - self._announced + 1) >= self._period:
            due |= self._greeting(now, links)
        if due:
            self._announced = now
            self._forget(now, links)
            self._unreliable = self._reliance.unreliable(self._near, self.wanted, links, now)
        crowded = len(self._near) > self._settings.max_neighbors
        if due or (crowded and self._chosen is None):
            self._chosen = self._choose() if crowded else None
        if due or self._news:
            names = self._near if self._chosen is None else self._chosen
            self.wanted = sorted(n for n in names if (one := self._near.get(n)) and one.willing)
            self._news = False
        return self._announcement() if due else None

    def _greeting(self, now: int, links: Mapping[str, Link]) -> bool:
        """Whether a robot that has just come into range may be waiting for our word.

        While one is, for up to _ANSWER seconds, announcements go out three times as often.
        """
        for name in sorted(self._newcomers):
            one, link = self._near.get(name), links.get(name)
            if not one or now - one.since >= _ANSWER * self._period or (link and link.up):
                self._newcomers.remove(name)
            elif (
                self._tag not in one.message.hears
                or self._chosen is None
                or name in self._chosen
                or one.heard_at >= self._announced
            ):
                return True
        return False

    def _forget(self, now: int, links: Mapping[str, Link]) -> None:
        for name, one in list(self._near.items()):
            link = links.get(name)
            patience = _ANSWER if link and link.received else _MEMORY
            if now - one.heard_at > patience * self._period and not (link and link.hearing):
                del self._near[name]

    def _choose(self) -> list[str]:
        near = self._near

        def relays(third: str, other: str) -> bool:
            middle, end = near[third].message, near[other].message
            if third in self._unreliable or self._tag in middle.shaky:
                return False
            if tag(third) in end.shaky or tag(other) in middle.shaky:
                return False
            return tag(third) in end.hears and tag(other) in middle.hears

        others = {name: one.spot for name, one in near.items() if self._tag in one.message.hears}
        moving = {
            name
            for name in self.wanted
            if name in near and not (near[name].message.resting and self._anchor.resting)
        }
        here = spot(self._name, self._anchor.position, self._settings)
        return choose(here, others, relays, self._settings.max_neighbors, moving)

    def _announcement(self) -> Announcement:
        at = self._anchor.position if self._metres is not None else None
        return Announcement(
            robot=self._name,
            boot=self._boot,
            settings=self._signature,
            position=() if at is None else (at.real, at.imag),
            resting=self._anchor.resting,
            hears=list(map(tag, self._near)),
            shaky=[tag(name) for name in self._near if name in self._unreliable],
            # Its own tag marks the list as made, even if it holds no other.
            chosen=[] if self._chosen is None else [self._tag, *map(tag, self._chosen)],
        )


def _position(message: Announcement) -> complex | None:
    if len(message.position) != 2:
        return None
    at = complex(*message.position)
    return at if cmath.isfinite(at) and abs(at.real) + abs(at.imag) <= MAX_INPUT else None
