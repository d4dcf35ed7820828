"""Swarms that take up a formation on hardware with every usual flaw at once."""

import cmath
import math
import random
from typing import NamedTuple

from .arena import Arena, moving, shifted
from .swarms import places

SHAPES, SPACING = ("ring", "line", "grid", "wedge"), 0.6


def formation(shape, count):
    if shape == "ring":
        radius = SPACING / 2 / math.sin(math.pi / count)
        points = [cmath.rect(radius, math.tau * n / count) for n in range(count)]
    elif shape == "line":
        points = [SPACING * n * 1j for n in range(count)]
    elif shape == "grid":
        points = [SPACING * complex(*divmod(n, math.ceil(count**0.5))) for n in range(count)]
    else:
        points = [cmath.rect(SPACING * ((n + 1) // 2), 2.6 * (-1) ** n) for n in range(count)]
    return [point - sum(points) / count for point in points]


class Outcome(NamedTuple):
    arrived: bool  # all are within 10 cm of their places, and then none was told to move for 3 s
    ratio: float  # of the time from the first move, to that of the longest straight drive
    least: float
    least_room: float


def flawed_arena(seed, obstacle=None, most=30, error=0.0, **motion):
    """Places are dealt at random, so paths cross. An obstacle lies between starts and places.

    Each robot's pose is off by `error`, in a direction of its own.
    """
    rng = random.Random(seed)
    scale = (motion.get("clearance", 0.3) + 3 * motion.get("margin", 0.1)) / SPACING
    count, starts = rng.randint(5, most), []
    offsets, side = formation(SHAPES[seed % 4], count), 2 * count**0.5
    while len(starts) < count:
        point = complex(rng.uniform(-side, side), rng.uniform(-side, side)) / 2
        starts += [point] * all(abs(point - other) > 0.5 for other in starts)
    starts, offsets = ([scale * at for at in points] for points in (starts, offsets))
    if obstacle:
        x = side / 2 + 1
        offsets = [one + x + 1.5 - min(at.real for at in offsets) for one in offsets]
        crate = [[x, -0.25, x, 0.25], [x, 0.25, x + 0.5, 0.25], [x + 0.5, 0.25, x + 0.5, -0.25]]
        walls = [*crate, [x + 0.5, -0.25, x, -0.25]]
        door = [[x, -30, x, -0.5], [x, 0.5, x, 30]]
        motion |= {"scan_topic": "scan", "walls": walls if obstacle == "crate" else door}
    motion["start_tolerance"] = 0.25 + error
    poses = [(at.real, at.imag, rng.uniform(-3, 3)) for at in starts]
    links = [[f"r{n}", f"r{(n + step) % count}"] for n in range(count) for step in (1, 3)]
    top = {"mixing": "accelerated", "links": links, "alpha_fraction": 0.5}
    text = moving(poses, [(at.real, at.imag) for at in offsets], top, **motion)
    arena = Arena(text, seed, noise=0.02, lag=0.05, ramp=0.5, loss=0.2)
    for body in arena.bodies.values():
        dead, phase = rng.uniform(0.02, 0.05), rng.randrange(2)
        body.follows = lambda v, w, dead=dead: (v * (abs(v) >= dead), w * (abs(w) >= 0.1))
        off = cmath.rect(error, rng.uniform(0, math.tau)) if error else 0
        body.spoil = lambda reading, phase=phase, off=off: (
            shifted(reading, off) if arena.ticks % 2 == phase else None
        )
    return arena, rng


def take_formation(arena, rng, seconds=240, within=0.1):
    """About every 10 s, one robot loses the network for 1 to 3 s."""
    wanted, bodies = places(arena.swarm), arena.bodies
    straight = max(abs(wanted[name] - body.pose.position) for name, body in bodies.items())
    began, moved, mended = math.inf, 0.0, 0.0
    while arena.now < seconds:
        if arena.now >= mended:
            arena.network.cuts.clear()
            if rng.random() < arena.period / 8:
                arena.isolate(rng.choice(arena.swarm.names))
                mended = arena.now + rng.uniform(1, 3)
        arena.step()
        if any(any(body.command) for body in bodies.values()):
            began, moved = min(began, arena.now), arena.now
        elif arena.now - moved > 3 and {arena.status(name) for name in bodies} == {"arrived"}:
            break
    there = all(abs(wanted[name] - body.pose.position) < within for name, body in bodies.items())
    ratio = (moved - began) * arena.settings.max_speed / straight
    return Outcome(there and arena.now < seconds, ratio, arena.least, arena.least_room)
