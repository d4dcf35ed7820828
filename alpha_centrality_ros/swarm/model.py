"""A whole swarm, as the user described it. No robot ever sees this."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse import csgraph

from ..motion.geometry import Pose
from ..motion.settings import MEETING_POINT, MotionConfig, MotionSettings, PoseSettings
from ..protocol.config import RobotConfig
from ..protocol.control.requests import Target
from ..protocol.errors import InputError, printable
from ..protocol.limits import MAX_INPUT
from ..protocol.settings import Settings
from .names import namespace

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Sparse = Any  # scipy.sparse.csr_matrix


def weight_matrix(size: int, rows: ArrayLike, columns: ArrayLike, weights: ArrayLike) -> Sparse:
    """W with a stored entry, if only a zero, for both directions of each link. Repeats add up."""
    rows, columns = np.asarray(rows, dtype=np.int32), np.asarray(columns, dtype=np.int32)
    data = np.concatenate([np.asarray(weights, dtype=float), np.zeros(len(rows))])
    where = (np.concatenate([rows, columns]), np.concatenate([columns, rows]))
    return sparse.csr_matrix((data, where), shape=(size, size))


@dataclass(frozen=True)
class Control:
    """The wanted centrality, and the bounds on weights: `bounds[taker][giver]`, or the default."""

    target: Target = None
    default_bounds: tuple[float, float] = (0.0, MAX_INPUT)
    bounds: Mapping[str, Mapping[str, tuple[float, float]]] = field(default_factory=dict)
    # (giver, taker, "min" or "max") for the halves of those bounds that follow the default.
    inherited: frozenset[tuple[str, str, str]] = field(default=frozenset(), compare=False)


@dataclass(frozen=True)
class Motion:
    """How the robots move, and each one's place relative to x."""

    settings: MotionSettings
    offsets: Mapping[str, complex]
    by_majority: bool = True  # min_robots was not given
    own: Mapping[str, MotionSettings] = field(default_factory=dict)  # of robots that differ
    # Where in the file each robot's start and offset are, for error messages.
    lines: Mapping[tuple[str, str], int] = field(default_factory=dict, compare=False)
    # (robot, key) for what the user gave, with "" for all robots. The rest follows from that.
    given: frozenset[tuple[str, str]] = field(default=frozenset(), compare=False)

    def settings_of(self, name: str) -> MotionSettings:
        """One robot's settings."""
        return self.own.get(name, self.settings)


@dataclass(frozen=True, eq=False)
class Swarm:
    """Robots, links and settings. The arrays run in the order of `names`.

    `weights[i, j]` is the weight that robot i gives robot j. Its stored entries are the links and
    the self-weights, zeros included. `x0` has one row for each robot, with NaN for no reading.

    Under `range`, `weights` is the graph of one moment, and `fixed` has the links that hold at any
    distance. Its zeros are weights that nobody gave, except for the `given_zeros`.
    """

    names: Sequence[str]
    weights: Sparse
    z: Floats
    x0: Floats
    settings: Settings
    control: Control = field(default_factory=Control)
    hosts: Mapping[str, str] = field(default_factory=dict)
    starts: Mapping[str, Pose] = field(default_factory=dict)
    motion: Motion | None = None
    fixed: Sparse | None = None
    given_zeros: frozenset[tuple[str, str]] = frozenset()
    pose: PoseSettings = field(default_factory=PoseSettings)
    untyped: Sequence[str] = ()  # robots whose x0 is 0 for want of one, though others have one

    def replace(self, **changes: Any) -> Swarm:
        """A checked copy with other settings. The keywords are the keys of the swarm file.

        A section is a map, and keeps the keys that it does not name: `motion={"max_speed": 0.5}`.
        None restores a default. `z`, `x0`, `start`, `target`, `min_weight` and `max_weight` are as
        in `make_swarm`, but a robot that a map leaves out keeps its value. One weight, or its
        bounds, is `robots={"a": {"weights": {"b": {"weight": 2, "max": 3}}}}`.

        The links that `range` makes, and places that were not given, are worked out afresh.
        """
        from ..loading.replacing import replaced  # the checks need the layers above this one

        return replaced(self, changes)

    @property
    def configured(self) -> Sparse:
        """The weights that the robots are told."""
        return self.weights if self.fixed is None else self.fixed

    def pose_settings(self, name: str) -> PoseSettings:
        """Where a robot learns its pose."""
        return self.motion.settings_of(name) if self.motion else self.pose

    @property
    def unplaced(self) -> list[str]:
        """The robots whose positions matter, and which have no start."""
        matters = self.motion or self.settings.metres
        return [name for name in self.names if name not in self.starts] if matters else []

    @property
    def meeting_part(self) -> int | None:
        """Where in x the meeting point begins, from 0. None if the robots do not move."""
        if self.motion is None:
            return None
        parts = {block.input.name: block.parts.start for block in self.settings.packing.blocks}
        return int(parts.get(self.motion.settings.follow or "", parts.get(MEETING_POINT, 0)))

    def is_unweighted(self, giver: int, taker: int, weight: float) -> bool:
        """Whether a configured weight is a zero that range may raise to 1."""
        pair = (self.names[giver], self.names[taker])
        ranged = self.fixed is not None and giver != taker
        return ranged and not weight and pair not in self.given_zeros

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}

    def index(self, name: str) -> int:
        """The place in `names` of the robot with this name or namespace."""
        if name in self._places:
            return self._places[name]
        for place, other in enumerate(self.names):
            if namespace(other) == name:
                return place
        raise InputError(f"the swarm has no robot {name!r}; it has {listing(self.names)}")

    def config(self, name: str) -> RobotConfig:
        """What the robot `name` is told. In it, robots go by their namespaces."""
        place = self.index(name)
        matrix = self.configured
        entries = slice(*matrix.indptr[place : place + 2])
        row = dict(
            zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True)
        )
        start = self.starts.get(self.names[place]) if self.settings.metres else None
        name, target = self.names[place], self.control.target
        bounds = dict(self.control.bounds.get(name, {}))
        if row.get(place) == 0:  # given, so control may change it
            bounds.setdefault(name, self.control.default_bounds)
        self_weight = row.pop(place, 0.0)
        return RobotConfig(
            name=namespace(name),
            z=float(self.z[place]),
            x0=tuple(self.x0[place].tolist()),
            weights={namespace(self.names[other]): weight for other, weight in row.items()},
            self_weight=self_weight,
            settings=self.settings,
            target=target[name] if isinstance(target, Mapping) else target,
            bounds={namespace(giver): pair for giver, pair in bounds.items()},
            default_bounds=self.control.default_bounds,
            start=(start.position.real, start.position.imag, start.yaw) if start else (),
            unweighted=frozenset(
                namespace(self.names[other])
                for other, weight in row.items()
                if self.is_unweighted(place, other, weight)
            ),
        )

    def motion_config(self, name: str) -> MotionConfig:
        """What the motion node of the robot `name` is told. The swarm must have motion."""
        assert self.motion is not None
        starts = {one: start.position for one, start in self.starts.items()}
        others = {namespace(one): starts.get(one) for one in self.names if one != name}
        least = 0 if self.motion.by_majority else self.settings.min_robots
        group = int((self.group_of == self.group_of[self.index(name)]).sum()) % len(self.names)
        offset, settings = self.motion.offsets[name], self.motion.settings_of(name)
        if settings.follow in self._places:
            settings = replace(settings, follow=namespace(settings.follow))
        part = (self.meeting_part or 0) + 1 if self.settings.inputs else 0
        return MotionConfig(self.starts.get(name), offset, others, settings, least, group, part)

    @cached_property
    def adjacency(self) -> Sparse:
        """The symmetric matrix with a 1 for each link."""
        entries = self.weights.tocoo()
        link = entries.row != entries.col
        where = (entries.row[link], entries.col[link])
        return sparse.csr_matrix((np.ones(link.sum()), where), shape=entries.shape)

    @cached_property
    def group_of(self) -> Indices:
        """For each robot, the number of its connected group, from 0."""
        # csgraph counts a stored zero as an edge, and the stored pattern is symmetric.
        labels: Indices = csgraph.connected_components(self.weights, connection="strong")[1]
        return labels

    def without(self, robots: Collection[str], links: Collection[tuple[str, str]] = ()) -> Swarm:
        """What is left of the swarm when these robots are gone and these links are cut."""
        keep = np.array([name not in robots for name in self.names], dtype=bool)
        cut, place = [tuple(map(self.index, link)) for link in links], np.cumsum(keep) - 1

        def rest(matrix: Sparse) -> Sparse:
            entries = matrix.tocoo()
            stays = keep[entries.row] & keep[entries.col]
            for one, other in cut:
                stays &= (entries.row != one) | (entries.col != other)
                stays &= (entries.row != other) | (entries.col != one)
            rows, columns = place[entries.row[stays]], place[entries.col[stays]]
            return weight_matrix(int(keep.sum()), rows, columns, entries.data[stays])

        return replace(
            self,
            names=tuple(name for name in self.names if name not in robots),
            weights=rest(self.weights),
            fixed=None if self.fixed is None else rest(self.fixed),
            z=self.z[keep],
            x0=self.x0[keep],
        )

    def groups(self) -> list[list[str]]:
        """The names in each connected group."""
        groups: dict[int, list[str]] = {}
        for name, group in zip(self.names, self.group_of.tolist(), strict=True):
            groups.setdefault(group, []).append(name)
        return list(groups.values())


def listing(names: Sequence[str], most: int = 8) -> str:
    """Names for a message, cut short if there are many."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return printable(", ".join(names[:most])) + rest
