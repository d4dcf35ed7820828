"""Namespaces, robots under one name, and nodes that are started or stopped in odd ways."""

import signal

from alpha_centrality_ros.msg import Estimate
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from alpha_centrality_ros.host.signals import launcher_environment
from alpha_centrality_ros.loading.files import load_swarm
from support.cli import COMMAND
from support.probe import NODE
from support.processes import wait_for
from support.swarms import write


def pair(folder, second):
    text = f"rate: 20\nrobots: {{a: {{x0: 0}}, b: {{x0: {second}}}}}\nlinks: [[a, b]]"
    return write(folder, text, f"pair{second}.yaml")


def test_two_fleets_under_their_own_prefixes(start, probe, tmp_path):
    red, blue = pair(tmp_path, 2), pair(tmp_path, 8)
    start.cli("agent", red, "a", "--namespace", "red")
    start.cli("agent", red, "b", "--ros-args", "-r", "__ns:=/red/b")
    start.cli("agent", blue, "a", "--ros-args", "-r", "__ns:=/site/blue")
    start.cli("agent", blue, "b", "--namespace", "/site/blue/")
    probe.wait_for_estimate("/red/a", 1)
    probe.wait_for_estimate("/site/blue/b", 4)
    assert not probe.listen(Estimate, "/a/alpha_centrality/estimate")


def test_two_robots_under_one_name_are_named(start, probe, tmp_path):
    path, text = pair(tmp_path, 2), "two robots use the name b"
    agents = [start.cli("agent", path, "a"), start.cli("agent", path, "b")]
    clone, watch = start.cli("agent", pair(tmp_path, 8), "b"), start.cli("watch")
    reports = probe.listen(DiagnosticArray, "/diagnostics", 10)
    for process in (*agents, clone, watch):
        process.wait_for_text(text)
    assert "health duplicate" in watch.out

    def complaining():
        statuses = (one for report in list(reports) for one in report.status)
        return {s.name for s in statuses if text in s.message and s.level == DiagnosticStatus.ERROR}

    wanted = {"a/alpha_centrality: neighbor b", "b/alpha_centrality: name"}
    wait_for(lambda: complaining() == wanted, complaining)
    clone.kill()
    probe.wait_until_exact(load_swarm(path))
    wait_for(lambda: "2 settled" in watch.out.rpartition(" s: ")[2], lambda: watch.out)


def test_an_empty_list_of_neighbours(start, probe):
    start(*NODE, "--ros-args", "-r", "__ns:=/a", "-p", "neighbors:=[]", "-p", "x0:=3")
    probe.wait_for_estimate("/a", 3)


def test_a_node_that_cannot_be_created_says_why(start):
    outcome = start(*NODE, "--ros-args", "-r", "__ns:=/" + "a" * 300).finish()
    assert outcome.status == 2
    assert "error: cannot create the centrality node" in outcome.err
    assert "Traceback" not in outcome.err


def test_a_storm_of_sigint_ends_a_node_cleanly(start, probe, tmp_path):
    agent = start.cli("agent", write(tmp_path, "robots: {a: {x0: 3}}"), "a")
    probe.wait_for_estimate("/a", 3)
    while agent.popen.poll() is None:
        agent.popen.send_signal(signal.SIGINT)
    assert (agent.popen.returncode, agent.err) == (0, "")


def test_a_program_between_the_launcher_and_the_node(start, probe, tmp_path):
    command = ("timeout", 170, *COMMAND, "agent", pair(tmp_path, 2))
    for name in "ab":
        start(*command, name, environment=launcher_environment())
    probe.wait_for_estimate("/a", 1)
