"""A robot that runs a release's own nodes, beside today's."""

import os

import pytest

from support.arena import moving, swap
from support.processes import wait_for
from support.released import each_release
from support.swarms import places


@each_release
@pytest.mark.slow
def test_a_released_robot_and_a_new_one_pass_each_other_and_arrive(bench, start, release, version):
    bench.build(moving(*swap(2, 0.8)))
    bench.start_centrality("r0")
    bench.start_motion("r0")
    swarm = release("api", version).load_swarm(bench.path)
    for process in release("bringup.plan", version).swarm_processes(swarm):
        if "__ns:=/r1" in process.command:
            python, flag, module, *words = process.command
            module = module.replace("alpha_centrality_ros", f"release_{version}")
            start(python, flag, module, *words, environment={"PYTHONPATH": with_path(release)})

    def ways():
        bases = bench.bases
        return [abs(complex(bases[n].x, bases[n].y) - at) for n, at in places(bench.swarm).items()]

    wait_for(lambda: max(ways()) < 0.05, ways)
    assert bench.least >= 0.3


def with_path(release):
    return os.pathsep.join(filter(None, [str(release.folder), os.environ.get("PYTHONPATH")]))
