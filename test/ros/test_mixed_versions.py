"""A robot that runs a release's own nodes, beside today's."""

import pytest

from support.arena import moving, swap
from support.processes import wait_for
from support.released import each_release, processes_of
from support.swarms import places


@each_release
@pytest.mark.slow
def test_a_released_robot_and_a_new_one_pass_each_other_and_arrive(bench, start, release, version):
    bench.build(moving(*swap(2, 0.8)))
    bench.start_centrality("r0")
    bench.start_motion("r0")
    commands, environment = processes_of(bench.path, version, release)
    for command in commands:
        if "__ns:=/r1" in command:
            start(*command, environment=environment)

    def ways():
        bases = bench.bases
        return [abs(complex(bases[n].x, bases[n].y) - at) for n, at in places(bench.swarm).items()]

    wait_for(lambda: max(ways()) < 0.05, ways)
    assert bench.least >= 0.3
