"""Real nodes on a base whose poses and commands go wrong, and where the trouble shows."""

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from support.arena import convoy, moving, swap
from support.processes import wait_for


def test_poses_that_cease_freeze_lag_and_jump(bench, probe):
    base = bench.build(convoy(1, 50))
    bench.start_all()
    log, honest = bench.motion["r0"], base.report

    def spoil(report, status):
        base.report = honest
        base.until(0.3)
        frozen, before = base.history[-1], base.path
        base.report = lambda history: report(history, frozen)
        reason = bench.until(status)
        base.until(0.0)
        assert base.stands(20, may_turn=status == "blocked")
        assert base.path - before < 0.7
        return reason

    spoil(lambda history, frozen: None, "no_pose")
    assert "stopped: no fresh odometry on /r0/odom" in log.err
    assert "frozen" in spoil(lambda history, frozen: (history[-1][0], *frozen[1:]), "blocked")
    assert "s late" in spoil(lambda history, frozen: history[-40], "late_pose")
    assert "jumped" in spoil(lambda h, frozen: (h[-1][0], h[-1][1] + 2, *h[-1][2:]), "bad_pose")
    assert probe.call(Trigger, "/r0/motion/resume", Trigger.Request()).success
    base.until(0.3)

    bench.centrality["r0"].kill()
    base.until(0.0)
    log.wait_for_text("no fresh, usable x")


def test_wheel_odometry_in_the_wrong_frame_never_drives_and_the_trouble_shows(bench, start, probe):
    base = bench.build(moving([(2, 1, 0)], [(3, 0)]))
    base.report = lambda history: (history[-1][0], base.x - 2, base.y - 1, base.yaw)
    bench.start_all()
    watch, hint = start.cli("watch", bench.path), "set pose_frame to start"
    start.cli("monitor", bench.path)
    arrays = probe.listen(MarkerArray, "/alpha_centrality/markers")
    reports = probe.listen(DiagnosticArray, "/diagnostics")

    def diagnosed():
        found = [
            s for array in list(reports) for s in array.status if s.name == "r0/motion: motion"
        ]
        return found and found[-1].level == DiagnosticStatus.ERROR and hint in found[-1].message

    def labelled():
        texts = [" ".join(one.text.split()) for one in arrays[-1].markers] if arrays else []
        return any(text.startswith("r0 bad_pose") and hint in text for text in texts)

    assert hint in bench.until("bad_pose")
    bench.motion["r0"].wait_for_text(hint)
    watch.wait_for_text("motion bad_pose")
    watch.wait_for_text(hint)
    wait_for(diagnosed, "the diagnosis")
    wait_for(labelled, "the marker")
    assert not any(map(any, base.commands))


def test_a_base_that_wants_the_other_type_of_command_is_named(bench):
    bench.build(convoy(1, pose_type="pose_stamped"), stamped=True)
    bench.start_all()
    wait_for(lambda: "set cmd_vel_type to twist_stamped" in bench.until("no_base"), "the hint")


@pytest.mark.slow
def test_a_respawned_node_goes_on_from_where_the_robot_is(bench):
    base = bench.build(convoy(1, 2))
    bench.start_all()
    wait_for(lambda: base.path > 0.8, "the robot to leave its start")
    bench.start_motion("r0")
    bench.until("arrived")
    assert abs(base.x - 3) < 0.05


@pytest.mark.slow
def test_a_robot_that_hears_no_other_motion_node_stands_and_the_rest_keep_clear(bench):
    bench.build(moving(*swap(3, 0.9)))
    deaf = ["--ros-args"]
    for topic in ("motion", "poses"):
        deaf += ["-r", f"/alpha_centrality/{topic}:=/elsewhere/{topic}"]
    for name in bench.bases:
        bench.start_centrality(name)
        bench.start_motion(name, *deaf * (name == "r2"))
    bench.until("arrived", "r0")
    bench.until("arrived", "r1")
    assert "confirm that they hear this one" in bench.motion["r2"].err
    assert (bench.bases["r2"].path, bench.least >= 0.3) == (0, True)
