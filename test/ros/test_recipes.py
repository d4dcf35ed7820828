"""Every command in docs/recipes.md, with the real ros2 tools."""

import re
import shlex

import pytest

from support.probe import needs_ros2
from support.processes import wait_for
from support.swarms import ROOT

TEXT = (ROOT / "docs" / "recipes.md").read_text()


@needs_ros2
@pytest.mark.timeout(600)
def test_the_recipes(start, probe):
    launch = re.search(r"^ros2 launch.*", TEXT, re.M)[0].replace("config/", f"{ROOT}/config/")
    swarm = start(*shlex.split(launch), limit=590)
    wait_for(lambda: len(probe.newest([f"r{n + 1}" for n in range(6)])) == 6, "the robots")
    recipes = re.findall(r"^(\S.*?) +# -> (.*)$", TEXT, re.M)
    assert len(recipes) == len(re.findall(r"^(?:timeout|ros2) ", TEXT, re.M)) - 1
    try:
        # The ros2 daemon needs a moment to learn of the nodes.
        wait_for(lambda: start("ros2", "node", "list").finish().out.count("/r") == 6, "the daemon")
        for command, wanted in recipes:
            outcome = start(*shlex.split(command), limit=60).finish()
            print(f"$ {command}\n{outcome.out[:300]}")
            assert wanted in outcome.out + outcome.err, (command, outcome)
    finally:
        start("ros2", "daemon", "stop").finish()
    assert swarm.interrupt().status == 0
