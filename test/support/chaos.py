"""Random faults for a moving swarm, and what must hold through all of them."""

import cmath
import math

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.signals import Command

LAG = 0.2  # metres by which the news of a robot at full speed may trail it
NOISE = 0.05  # metres by which a pose may be wrong in a way that does not show


def beyond_zone(arena, name):
    """How far a robot is outside the zones that the others may go by, from what they were sent.

    Those are in the newest message that a majority has received, and in all since.
    """
    sent, at = arena.sent[name], arena.bodies[name].pose.position
    waiting = [one for other, one in arena.heard[name].items() if other != name]
    unheard, worst = len(arena.bodies) // 2, -math.inf
    for message in reversed(sent):
        if len(message.zone):
            x, y, radius = message.zone
            worst = max(worst, abs(at - complex(x, y)) - radius - message.doubt)
        unheard -= sum(one is message for one in waiting)
        if unheard <= 0:
            return worst
    return -math.inf  # it has never been confirmed


def spoil_pose(arena, name, rng):
    body, first = arena.bodies[name], arena.reading(name, arena.lag)
    lag, jump = rng.uniform(1, 3), cmath.rect(rng.uniform(0.7, 3), rng.uniform(0, 7))
    body.spoil = rng.choice(
        [
            lambda reading: None,
            lambda reading: first,
            lambda reading: reading._replace(pose=first.pose),
            lambda reading: arena.reading(name, lag),
            lambda reading: reading._replace(pose=Pose(reading.pose.position + jump, 0.0)),
            lambda reading: reading._replace(pose=Pose(complex(math.nan), 0.0)),
            lambda reading: reading._replace(tilt=1.0),
            lambda reading: reading if arena.rng.random() < 0.3 else None,
        ]
    )


def wild_driver(arena, rng):
    """Arbitrary commands, each held for a while."""
    hold = rng.choice([0.05, 0.5, 3])
    speeds, turns = (9, 9, -9, -9, 0.1, -0.1, 0, math.nan), (0, 0, 0, 0.5, -1, 9, -9)
    commands = [Command(rng.choice(speeds), rng.choice(turns)) for _ in range(50)]
    return lambda: commands[int(arena.now / hold) % len(commands)]


class Chaos:
    """Throws faults at an arena, within the assumptions in docs/safety.md."""

    def __init__(self, arena, rng, orders=False):
        self.arena, self.rng, self.kinds = arena, rng, 18 if orders else 13
        self.spoiled, self.stop, self.bound = set(), None, set()

    def strike(self):
        arena, rng = self.arena, self.rng
        name, other = rng.sample(arena.swarm.names, 2)
        kind = rng.randrange(self.kinds)
        placed = name in arena.pilots and arena.pilots[name]._gate.pose
        if kind < 2 and name not in self.spoiled and placed:
            self.spoiled.add(name)
            spoil_pose(arena, name, rng)
        elif kind == 2:
            for one in self.spoiled:
                arena.bodies[one].spoil = lambda reading: reading
            self.spoiled.clear()
            arena.network.cuts.clear()
        elif kind == 3:
            arena.isolate(name)
        elif kind == 4:
            arena.network.cuts |= {(name, other), (other, name)[:: rng.choice([1, -1])]}
        elif kind == 5 and name not in self.spoiled and name in arena.network.robots:
            rng.choice([arena.start_motion, arena.kill_motion])(name)
        elif kind == 6 and name in arena.pilots:
            rng.choice([arena.start_centrality, arena.kill_centrality])(name)
        elif kind == 7:
            for one in sorted(set(arena.bodies) - set(arena.pilots) - self.spoiled):
                arena.start_motion(one)
            for one in sorted(set(arena.bodies) - set(arena.network.robots)):
                arena.start_centrality(one)
        elif kind in (8, 9):
            self.press()
        elif kind == 10 and name not in self.spoiled:
            self.reboot(name)
        elif kind in (11, 12):
            arena.bodies[name].driver = wild_driver(arena, rng)
        elif kind in (13, 14, 15):
            goal = rng.choice([None, cmath.rect(rng.uniform(0, 3), rng.uniform(0, 7))])
            arena.order(goal, rng.uniform(-3, 3), to=[name, other])
        elif kind > 15 and name in arena.pilots:
            self.adjust(arena.pilots[name], arena.bodies[other].pose.position)

    def adjust(self, pilot, elsewhere):
        """A live offset may even be where another robot stands."""
        rng, top = self.rng, self.arena.settings.max_speed
        changes = {
            "handed_over": rng.random() < 0.6,
            "max_speed": rng.choice([top, top / 3]),
            "offset": (elsewhere.real, elsewhere.imag),
        }
        pilot.adjust(**dict([rng.choice(list(changes.items()))]))

    def reboot(self, name):
        """Both nodes go at once, so the others must be within reach to remember for them."""
        arena = self.arena
        if len(arena.pilots) + len(arena.network.robots) == 2 * len(arena.bodies):
            arena.network.cuts.clear()
            arena.run(1.5, self.check)
            arena.kill(name)
            arena.run(self.rng.uniform(1, 3), self.check)
            arena.boot(name)
            arena.run(2, self.check)

    def press(self):
        for body in self.arena.bodies.values():
            body.hears_stop = self.stop is not None or self.rng.random() < 0.5
        heard = self.arena.press(self.stop is None)
        self.stop = None if self.stop else self.arena.ticks + 1
        self.bound = heard & set(self.arena.pilots) if self.stop else set()

    def check(self):
        arena, settings = self.arena, self.arena.settings
        for name in self.bound & set(arena.pilots):
            assert arena.bodies[name].command == (0, 0), (name, arena.now)
        for name in arena.pilots:
            stops = arena.replicas[f"{name}/motion"].stops.entries()
            if any(one.sent == self.stop for one in stops):
                self.bound.add(name)
        assert arena.least >= settings.clearance, arena.now
        assert arena.fastest <= settings.max_speed
        assert arena.sharpest <= settings.max_turn_rate
        # A collision takes bad luck too, so check what prevents it.
        for name, body in arena.bodies.items():
            assert beyond_zone(arena, name) < NOISE, (name, arena.now)
            beyond, driving = {}, name in arena.pilots and body.command[0]
            for other, _, disc in arena.discs(name) if driving else ():
                off = abs(arena.bodies[other].pose.position - disc.center) - disc.radius
                beyond[other] = min(beyond.get(other, off), off)
            assert max(beyond.values(), default=0) < LAG, (name, arena.now, beyond)
