"""`target: equal` among wandering robots of which some run a release's own code."""

import pytest

from support.protection import NUMERIC, ROBOTS, Wanderers, assert_cheapest, leader_of, protected
from support.released import each_release
from support.swarms import change, names, steps

OLD = names(ROBOTS)[::2]
pytestmark = pytest.mark.slow


def mixed(release, version, target, leader, **scene):
    robots = Wanderers(3, target, cut=version == "v1", **scene)  # which has no range
    robots.mix(release, version, OLD, leader)
    return robots


@each_release
@pytest.mark.parametrize("leader", ["r1", "r2"], ids=["old leader", "new leader"])
@pytest.mark.parametrize("loss", [0, 0.2])
def test_a_mixed_swarm_ends_on_the_cheapest_level(release, version, leader, loss):
    robots = mixed(release, version, "equal", leader, loss=loss)
    network = robots.network
    steps(network, 150)
    assert leader_of(network) == leader
    robots.shares(200)
    assert_cheapest(network, robots.swarm)
    links = (link for one in network.robots.values() for link in one.neighborhood.links.values())
    assert not any(link.rejected for link in links)


def share(*scene):
    robots = mixed(*scene)
    steps(robots.network, 150)
    return robots.shares(400)[0]


@each_release
def test_under_a_new_leader_the_level_is_applied_about_as_often_as_a_number(release, version):
    # Released robots wait for the vote under either target, and a change of level comes on top.
    numeric = share(release, version, NUMERIC, "r2")
    assert share(release, version, "equal", "r2") >= 0.9 * numeric > 0


@each_release
def test_new_robots_keep_the_level_of_a_released_leader_that_never_ends_its_search(
    release, version
):
    robots = Wanderers(0, "equal", cut=True)
    robots.mix(release, version, OLD, leader="r1")
    assert_cheapest(network := robots.network, robots.swarm)
    for turn in range(60):
        change(network, "r2", weights={**network.configs["r2"].weights, "r4": 1 + turn / 30})
        network.step()
        assert protected(network)
    assert leader_of(network) == "r1"
    assert network.robots["r1"].control_status.status == "solving"
