"""What `on_round` is given: the robots, by the user's own names."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from ..exact.result import Result, x_of
from ..loading.by_robot import UNSET
from ..loading.values import name_of, number
from ..protocol.errors import InputError
from ..protocol.robot import Robot
from ..protocol.specs import AMOUNT
from ..swarm.model import Floats, Swarm
from ..swarm.names import namespace
from . import settable
from .changes import Changes, Setup
from .network import Network


class Robots(Mapping[str, "RobotHandle"]):
    """The running robots by name, in the swarm's order. `robots[name]` also finds one that is down.

    A key is taken as `str(key)`, so a graph's own nodes will do.
    """

    def __init__(
        self,
        swarm: Swarm,
        network: Network,
        changes: Changes,
        driven: bool,
        solve: Callable[[], Result],
    ) -> None:
        self._solve = solve
        self._swarm, self._network, self._changes, self._driven = swarm, network, changes, driven
        self._names = {namespace(name): name for name in swarm.names}
        self._handles = {name: RobotHandle(self, name) for name in swarm.names}
        self._open = False  # to changes

    def __getitem__(self, name: object) -> RobotHandle:
        key = name_of(name)
        return self._handles.get(key) or self._handles[self._swarm.names[self._swarm.index(key)]]

    def __contains__(self, name: object) -> bool:
        return self.get(name) is not None

    def get(self, name: object, default: Any = None) -> Any:
        """The robot if it is running, and otherwise `default`."""
        handle = self._handles.get(name_of(name))
        return handle if handle and handle.running else default

    def __iter__(self) -> Iterator[str]:
        return (name for space, name in self._names.items() if space in self._network.robots)

    def __len__(self) -> int:
        return len(self._network.robots)

    def exact(self) -> Result:
        """The exact answer for the robots, links and inputs of this round. Ask before any `set`."""
        return self._solve()

    def __enter__(self) -> Robots:
        self._open = True
        return self

    def __exit__(self, *_: object) -> None:
        self._open = False


class RobotHandle:
    """One simulated robot. While it is down, it has no neighbours and its estimates are NaN."""

    __slots__ = ("_all", "_name", "_space")

    def __init__(self, robots: Robots, name: str) -> None:
        self._all, self._name, self._space = robots, name, namespace(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self.__slots__:
            raise AttributeError(f"a robot is changed by set(...), and not by assigning to {name}")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<robot {self._name}: {self.status}>"

    @property
    def _robot(self) -> Robot | None:
        return self._all._network.robots.get(self._space)

    @property
    def _setup(self) -> Setup:
        return self._all._changes.setup(self._space)

    def _unknown(self) -> Floats:
        return np.full(self._all._swarm.x0.shape[1], np.nan)

    @property
    def name(self) -> str:
        """Its name in the swarm."""
        return self._name

    @property
    def running(self) -> bool:
        """Whether it has started, and not stopped."""
        return self._robot is not None

    @property
    def status(self) -> str:
        """The status in its messages, or "down"."""
        return robot.state.status if (robot := self._robot) else "down"

    @property
    def settled(self) -> bool:
        """Whether it says that it has settled."""
        return bool((robot := self._robot) and robot.state.settled)

    @property
    def c(self) -> float:
        """Its estimate of its centrality."""
        return robot.state.c if (robot := self._robot) else math.nan

    @property
    def c_bar(self) -> float:
        """Its estimate of the mean centrality."""
        return robot.state.c_bar if (robot := self._robot) else math.nan

    @property
    def x(self) -> Floats:
        """The paper's x."""
        return np.array(x_of(robot.state)) if (robot := self._robot) else self._unknown()

    @property
    def estimate(self) -> Floats:
        """The x that it tells its users."""
        return np.array(robot.estimate.x) if (robot := self._robot) else self._unknown()

    @property
    def z(self) -> float:
        """Its own importance."""
        return self._setup.config.z

    @property
    def x0(self) -> Floats:
        """Its readings, with NaN for none."""
        robot, typed = self._robot, self._setup.config.x0
        # A driver may have put a reading in place of the typed one.
        return _read_only(robot.x0 if robot and typed == robot.config.x0 else typed)

    @property
    def neighbors(self) -> tuple[str, ...]:
        """The robots whose links count for it now. It takes a timeout to notice a failure."""
        links = robot.neighborhood.up if (robot := self._robot) else ()
        return tuple(self._all._names[link.name] for link in links)

    @property
    def weights(self) -> Mapping[str, float]:
        """The weights that it is configured to give, by robot. Control starts from these."""
        (config, in_range, _), robot = self._setup, self._robot
        weights = dict(config.weights)
        for other in robot.scout.wanted if robot and robot.scout else ():
            if other not in weights or other in config.unweighted:
                weights[other] = in_range.get(other, 1.0)
        if config.has_self_weight:
            weights[self._space] = config.self_weight
        return MappingProxyType({self._all._names[other]: one for other, one in weights.items()})

    @property
    def position(self) -> Floats | None:
        """Its [x, y], or None if it has neither a start nor been given a position."""
        at, start = self._setup.position, self._all._swarm.starts.get(self._name)
        if self._all._driven:
            at = self._all._network.positions.get(self._space)
        if at is None and start:
            at = start.position
        return None if at is None else _read_only([at.real, at.imag])

    def set(
        self, *, x0: Any = UNSET, z: Any = UNSET, weights: Any = UNSET, position: Any = UNSET
    ) -> None:
        """Change these from the next round on, and over a restart. An error changes nothing.

        With inputs, `x0` is a map by input, and None is no reading. `weights` is a map by robot.
        What a map leaves out stays as it is.
        """
        if not self._all._open:
            raise InputError("a robot can be changed only while on_round runs")
        setup, name = self._setup, self._name
        if weights is not UNSET:
            setup = self._weighted(setup, weights)
        own: dict[str, Any] = {}
        if x0 is not UNSET:
            own["x0"] = settable.readings(name, x0, setup.config)
        if z is not UNSET:
            own["z"] = number(f"z of {name}", z, AMOUNT)
        if own:
            setup = setup._replace(config=replace(setup.config, **own))
        if position is not UNSET:
            if self._all._driven:
                raise InputError(f"the position of {name} cannot be set, because motion drives it")
            setup = setup._replace(position=settable.point(f"position of {name}", position))
        self._all._changes.wanted[self._space] = setup

    def _weighted(self, setup: Setup, given: Any) -> Setup:
        config, in_range = setup.config, dict(setup.in_range)
        listed, own, unweighted = dict(config.weights), config.self_weight, set(config.unweighted)
        for key, weight in settable.weights(self._name, given).items():
            other = self._all[key]
            if other is self:
                own = weight
            elif other._space in listed:
                listed[other._space] = weight
                unweighted.discard(other._space)
            elif config.settings.range is not None:
                in_range[other._space] = weight
            else:
                raise InputError(
                    f"there is no link between {self._name} and {other.name}; for one that counts "
                    "only later, give it weight 0 in the swarm"
                )
        config = replace(config, weights=listed, self_weight=own, unweighted=frozenset(unweighted))
        return setup._replace(config=config, in_range=in_range)


def _read_only(values: Sequence[float]) -> Floats:
    """So that a change in place is an error, and not one that nobody sees."""
    array = np.array(values)
    array.setflags(write=False)
    return array
