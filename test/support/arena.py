"""Pilots on ideal drives, with the delays of a real system, and no ROS."""

import cmath
import json
import math
from collections import deque
from itertools import combinations

from alpha_centrality_ros.motion.pilot import Pilot
from alpha_centrality_ros.swarm.file.reading import parse_swarm


def moving(starts, offsets=None, **motion):
    """The text of a swarm file: a line of robots with these starting poses."""
    robots = {f"r{n}": {"start": list(start)} for n, start in enumerate(starts)}
    for n, offset in enumerate(offsets or ()):
        robots[f"r{n}"]["offset"] = list(offset)
    links = [[f"r{n}", f"r{(n + 1) % len(robots)}"] for n in range(len(robots))]
    return json.dumps({"motion": motion, "robots": robots, "links": links * (len(robots) > 1)})


def swap(count, radius=1.5):
    """Robots on a circle, facing its middle, each bound for the opposite side."""
    points = [cmath.rect(radius, math.tau * n / count) for n in range(count)]
    starts = [(at.real, at.imag, cmath.phase(-at)) for at in points]
    return starts, [(-at.real, -at.imag) for at in points]


def drive(text, delay=2, seconds=150):
    """The seconds until all have arrived, the least distance, and the largest commands."""
    swarm = parse_swarm(text, "arena")
    step, goal = 1 / swarm.motion.settings.rate, swarm.x0.mean(axis=0).tolist()
    pilots = {name: Pilot(swarm.motion_share(name), 0.0) for name in swarm.names}
    poses = dict(swarm.starts)
    history = deque([poses] * (delay + 1), maxlen=delay + 1)
    commands = dict.fromkeys(poses, (0.0, 0.0))
    least, fastest, sharpest = math.inf, 0.0, 0.0
    for tick in range(int(seconds / step)):
        now = tick * step
        poses = {name: pose.driven(*commands[name], step) for name, pose in poses.items()}
        history.append(poses)
        for name, pilot in pilots.items():
            pilot.hear_pose(history[-2][name], now)
            pilot.hear_consensus(goal, "settled", now)
            for other in pilots if tick % 2 else ():
                if other != name:
                    pilot.see(other, history[0][other].position, now)
            commands[name] = pilot.command(now)
            fastest = max(fastest, abs(commands[name][0]))
            sharpest = max(sharpest, abs(commands[name][1]))
        pairs = combinations(poses.values(), 2)
        least = min([least, *(abs(one.position - other.position) for one, other in pairs)])
        if all(pilot.status == "arrived" for pilot in pilots.values()):
            return now, least, fastest, sharpest
    return math.inf, least, fastest, sharpest
