"""Two robots under one name, as against one that restarts."""

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.pilot import Pilot
from alpha_centrality_ros.motion.replica import Replica
from alpha_centrality_ros.motion.settings import MotionConfig, MotionSettings
from alpha_centrality_ros.motion.signals import Inputs
from alpha_centrality_ros.protocol.robot import Robot
from support.swarms import line


def exchange(first, clones, rounds):
    for _ in range(rounds):
        state = first.tick()
        for clone in clones:
            clone.receive("r1", state)
            first.receive("r2", clone.tick())
    return [notice.text for notice in first.notices if "two robots" in notice.text]


def test_restarts_are_no_duplicates_however_quick_and_duplicates_are_told_once():
    swarm = line(2)
    first = Robot(swarm.config("r1"), 1)
    for boot in range(2, 40):
        assert exchange(first, [Robot(swarm.config("r2"), boot)], boot) == []
    clones = [Robot(swarm.config("r2"), boot) for boot in (50, 51)]
    assert len(exchange(first, clones, 200)) == 1
    assert first.neighborhood.duplicates == {"r2"}
    exchange(first, clones[:1], 200)
    assert (first.neighborhood.duplicates, first.state.settled) == (set(), True)


def test_moving_robots_stand_while_two_use_one_name():
    def pilot(name, other, boot):
        config = MotionConfig(Pose.of(0, 0), 0j, {other: 5j}, MotionSettings())
        return Pilot(name, config, boot, Replica(name, 0, "/stop", True, 0), 0)

    def statuses(pilots, began):
        mail = []
        for now in (began + tick / 10 for tick in range(50)):
            mail = [one.tick(Inputs(statuses=mail), now, now).status for one in pilots]
        return {one.state.status for one in pilots}

    pilots = [pilot("a", "b", 1), pilot("b", "a", 2), pilot("b", "a", 3)]
    assert statuses(pilots, 0) == {"duplicate"}
    assert statuses(pilots[:2], 5) == {"no_pose"}
