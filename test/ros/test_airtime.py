"""Real packets between network namespaces, and who takes the poses."""

import pytest
from alpha_centrality_ros.msg import RobotPose

from support import lan
from support.airtime import OnTheAir
from support.arena import convoy
from support.probe import needs_fast_dds
from support.processes import BYSTANDER, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.timeout(600)]
POSES = "/alpha_centrality/poses"


@lan.needed
@needs_fast_dds
@pytest.mark.parametrize(("distance", "status", "most"), [(500, "driving", 78), (0, "arrived", 50)])
def test_the_packets_of_a_robot_among_five(start, tmp_path, distance, status, most):
    air, seen = OnTheAir(start, tmp_path, convoy(5, distance)), []
    air.wait_for_discovery()

    def quiet():  # a robot speaks up for a while after the start, and when its host is slow
        seen.append(packets := air.rates(6)[0])
        return 0.7 * most < packets.total() <= most and packets["bare"] < 1

    wait_for(quiet, lambda: seen)
    assert set(air.statuses().values()) == {status}


def test_poses_are_taken_only_while_a_robot_sends_no_status(bench, probe):
    bench.build(convoy(2, 500))
    bench.start_all()
    bench.until_all("driving")
    wait_for(lambda: not probe.node.count_subscribers(POSES), "the robots to leave the poses")
    base = bench.bases["r0"]
    pose, gaps = RobotPose(robot="visitor", x=base.x + 3, y=base.y), []
    visitor = probe.node.create_publisher(RobotPose, POSES, 10)

    def passed():
        visitor.publish(pose)
        gaps.append(abs(base.position - complex(pose.x, pose.y)))
        return base.x > pose.x + 0.3

    wait_for(passed, lambda: gaps[-1])
    assert min(gaps) >= 0.3
    probe.node.destroy_publisher(visitor)
    wait_for(lambda: not probe.node.count_subscribers(POSES), "them to leave the poses again")
    heard = probe.listen(RobotPose, POSES, 10)  # as with default settings
    wait_for(lambda: {one.robot for one in heard} == {"r0", "r1"}, "poses")


@lan.needed
@lan.needs_server
@needs_fast_dds
def test_a_discovery_server_hides_no_robot_that_sends_only_poses(start, tmp_path):
    air = OnTheAir(start, tmp_path, convoy(2, 500), server=True)
    wait_for(lambda: set(air.statuses().values()) == {"driving"}, "the robots to drive")
    air.lan.start("hub", *BYSTANDER, "poses", **air.server).wait_for_text("2 take")
