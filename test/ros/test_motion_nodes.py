"""Motion nodes on the kinematic simulator, and what stops them."""

import signal

import pytest
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import Bool

from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.nodes.intake import LATCHED
from support.arena import moving, swap
from support.processes import wait_for
from support.swarms import ROOT, write
from support.tracks import Tracks, places


def test_crossing_paths_keep_the_clearance(start, probe, tmp_path):
    # In this ring of four, the robots that meet head-on are not neighbours.
    swarm = load_swarm(write(tmp_path, moving(*swap(4, 1.0))))
    tracks = Tracks(probe, swarm.names)
    for process in swarm_processes(swarm):
        start(*process.command)
    wait_for(lambda: tracks.within(places(swarm), 0.05), lambda: str(tracks.newest()))
    assert 0.3 <= tracks.least_distance() < 0.7


@pytest.mark.parametrize(
    "text",
    [
        (ROOT / "config" / "leader5.yaml").read_text(),
        moving(*swap(2, 0.7), pose_frame="start", cmd_vel_type="twist_stamped"),
        moving(*swap(2, 0.7), pose_type="pose_stamped", pose_topic="/mocap/{robot}/pose"),
    ],
    ids=["example", "relative odometry", "motion capture"],
)
def test_run_drives_the_robots_to_their_places(start, tmp_path, text):
    path = write(tmp_path, text)
    outcome = start.cli("run", path, "--json").finish()
    assert outcome.status == 0, outcome.err
    assert "inside the clearance" not in outcome.err
    for name, place in places(load_swarm(path)).items():
        assert abs(complex(*outcome.json["robots"][name]["position"]) - place) < 0.05


class Bench:
    """One robot's two nodes, with the test in place of the hardware."""

    def __init__(self, start, probe, folder, stamped=False):
        options = {"cmd_vel_type": "twist_stamped", "pose_type": "pose_stamped"} if stamped else {}
        self.path = write(folder, moving([(0, 0, 0)], [(50, 0)], **options))
        self.centrality = start.cli("agent", self.path, "r0")
        self.motion = start.cli("agent", self.path, "r0", "--motion")
        self._commands = probe.listen(TwistStamped if stamped else Twist, "/r0/cmd_vel", 100)
        self._pose = PoseStamped() if stamped else Odometry()
        self._publisher = probe.node.create_publisher(type(self._pose), "/r0/odom", 1)

    def speeds(self):
        return [getattr(command, "twist", command).linear.x for command in self._commands]

    def until(self, speed, pose=True):
        """Wait for five new commands in a row with this speed."""
        first = len(self._commands)

        def look():
            if pose:
                self._publisher.publish(self._pose)
            return self.speeds()[first:][-5:] == [speed] * 5

        wait_for(look, f"speed {speed}")


def test_stale_inputs_and_the_emergency_stop(start, probe, tmp_path):
    bench = Bench(start, probe, tmp_path)
    bench.until(0.3)
    bench.until(0.0, pose=False)
    assert "stopped: no fresh odometry on /r0/odom" in bench.motion.err
    bench.until(0.3)

    button = probe.node.create_publisher(Bool, "/emergency_stop", LATCHED)
    button.publish(Bool(data=True))
    bench.until(0.0)
    bench.motion.wait_for_text("stopped: emergency stop")
    bench.motion.kill()
    bench.motion = start.cli("agent", bench.path, "r0", "--motion")
    bench.motion.wait_for_text("stopped: emergency stop")  # a restart does not release it
    button.publish(Bool(data=False))
    bench.until(0.3)

    bench.centrality.kill()
    wait_for(lambda: bench.until(0.0) or "no fresh, usable x" in bench.motion.err, "the log")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_last_command_after_a_signal_is_a_stop(start, probe, tmp_path, number):
    bench = Bench(start, probe, tmp_path, stamped=number == signal.SIGTERM)
    bench.until(0.3)
    outcome = bench.motion.interrupt(number)
    wait_for(lambda: bench.speeds()[-1] == 0, "the stop")
    assert (outcome.status, outcome.err) == (0, "")
