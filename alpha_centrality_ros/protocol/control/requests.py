"""The control request in force, and how it spreads.

The highest (serial, origin) wins, so of two competing requests all robots end on the same one.
Serial 0 is the target that each robot was configured with. A map of targets grows with the swarm,
so it travels in small pieces, and only while a neighbour lacks them.

A map that no neighbour can complete is given up.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

from ..config import RobotConfig
from ..errors import InputError
from ..limits import MAX_PIECE, MAX_TARGETS
from ..links.link import Link
from ..messages import EQUAL, MAP, NONE, UNIFORM, Control
from ..newest import Newest
from ..specs import TARGET

Target = float | str | Mapping[str, float] | None  # the text is "equal"
_REQUEST = attrgetter("serial", "origin", "kind", "value", "size")
_PATIENCE = 10  # timeouts in which the next piece of a map must come
_PIECE = attrgetter("offset", "robots", "targets")


@dataclass
class Request:
    """A request, of which the first `len(entries)` of `size` targets have arrived."""

    serial: int
    origin: int
    kind: str
    value: float = 0.0
    size: int = 0
    entries: list[tuple[str, float]] = field(default_factory=list)


def _request(serial: int, origin: int, target: Target) -> Request:
    if target is None:
        return Request(serial, origin, NONE)
    if isinstance(target, str):
        return Request(serial, origin, EQUAL)
    if isinstance(target, Mapping):
        return Request(serial, origin, MAP, 0.0, len(target), list(target.items()))
    return Request(serial, origin, UNIFORM, float(target))


def check_target(target: Target, config: RobotConfig) -> None:
    """Raise InputError for a request that this robot can see to be wrong."""
    if target is None or isinstance(target, str):
        return
    targets = target if isinstance(target, Mapping) else {config.name: target}
    problems = [TARGET.problem(f"the target of {name}", value) for name, value in targets.items()]
    if isinstance(target, Mapping):
        missing = [name for name in (config.name, *config.weights) if name not in target]
        problems += [f"the map of targets misses {name}" for name in missing]
        if len(target) > MAX_TARGETS:
            problems.append(f"a map may hold at most {MAX_TARGETS} targets")
    if 0 < targets.get(config.name, 0) < config.z:
        problems.append(below_z(config.name, targets[config.name], config.z))
    if any(problems):
        raise InputError(*filter(None, problems))


def below_z(robot: str, target: float, z: float) -> str:
    """The message for a target that no weights can give."""
    return f"the target {target:g} of {robot} is below its own z of {z:g}, which no weights undo"


class Requests:
    """Holds `current`, which is None until there has been a request."""

    def __init__(self, config: RobotConfig, boot: int) -> None:
        self._name = config.name
        self._boot = boot
        self.current = None if config.target is None else _request(0, 0, config.target)
        self._unissued: list[Target] = []
        self._offset: int | None = None  # where the piece that a neighbour needs begins
        self._own: float = 0.0
        self._newest: Newest[Control] = Newest(config.settings.timeout_rounds, _REQUEST)
        self._patience = _PATIENCE * config.settings.timeout_rounds
        self._whole = self.current  # the last request that had all its targets
        self._progress = 0  # when the present request last grew
        self._given_up: object = None

    def submit(self, target: Target) -> None:
        """Take a user's request. It is issued once the robot knows which one it must outrank."""
        self._unissued = [target]

    def restore(self, request: Request) -> None:
        """Go on with the request that was in force when this robot's node started anew."""
        self.current, self._own = request, dict(request.entries).get(self._name, 0.0)

    @property
    def complete(self) -> bool:
        """Whether the whole request has arrived."""
        return self.current is not None and len(self.current.entries) == self.current.size

    @property
    def own_target(self) -> float:
        """This robot's target, or 0 if the request gives it none."""
        request = self.current
        return 0.0 if request is None else self._own if request.kind == MAP else request.value

    def follow(self, links: Sequence[Link], waiting: bool, now: int) -> bool:
        """Take up the neighbours' news, and say whether the request is a new one."""
        before = self.current
        if (renewed := self._newest.renewed(before.serial if before else 0, now)) and before:
            self.current = replace(before, serial=renewed)
        held = len(before.entries) if before else 0
        self._listen(links)
        self._watch(self.current is not before or (before and len(before.entries) > held), now)
        serial = self.current.serial if self.current else 0
        if self._unissued and (links or not waiting) and self._newest.may_issue(serial):
            self.current = _request(serial + 1, self._boot, self._unissued.pop())
            self._own = dict(self.current.entries).get(self._name, 0.0)
        if (request := self.current) and request.size:
            others = (self._held(link.state.control, request) for link in links)
            self._offset = min((n for n in others if n < len(request.entries)), default=None)
        return self.current is not before

    def _watch(self, grown: object, now: int) -> None:
        self._progress = now if grown else self._progress
        if self.current is None or self.complete:
            self._whole = self.current
        elif now - self._progress > self._patience:
            self._given_up, self.current = _REQUEST(self.current), self._whole
            self._own = dict(self._whole.entries if self._whole else ()).get(self._name, 0.0)

    def _listen(self, links: Sequence[Link]) -> None:
        heard = [
            (link.name, link.state.sequence, control)
            for link in links
            if (control := link.state.control)
            and not (control.held < control.size and _REQUEST(control) == self._given_up)
        ]
        for _, earlier, control in self._newest.confirmed(heard):
            self._hear(control, _PIECE(earlier) == _PIECE(control))

    def _hear(self, control: Control, with_piece: bool) -> None:
        request, theirs = self.current, _REQUEST(control)
        if control.serial and (request is None or theirs > _REQUEST(request)):
            request = self.current = Request(*theirs)
            self._own = 0.0
        if request and with_piece and control.robots and theirs == _REQUEST(request):
            first = len(request.entries) - control.offset
            if first >= 0:
                piece = list(zip(control.robots, control.targets, strict=True))
                piece = piece[first : request.size - control.offset]
                request.entries += piece
                self._own = dict(piece).get(self._name, self._own)

    @staticmethod
    def _held(control: Control | None, request: Request) -> int:
        same = control and (control.serial, control.origin) == (request.serial, request.origin)
        return control.held if control and same else 0

    def piece(self) -> tuple[int, list[str], list[float]]:
        """The offset, names and targets of the piece to send."""
        if self._offset is None or self.current is None:
            return 0, [], []
        entries = self.current.entries[self._offset : self._offset + MAX_PIECE]
        return self._offset, [name for name, _ in entries], [value for _, value in entries]
