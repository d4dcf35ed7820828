"""A program written against a release finds all that it used."""

import inspect
import re

import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.interface.motion_parameters import MOTION, SIMULATOR
from alpha_centrality_ros.interface.parameters import OWN, SETTINGS, START
from alpha_centrality_ros.observation.bags.types import own_store
from support.cli import cli
from support.released import SURFACE, V1
from support.swarms import ROOT

INTERFACES = sorted(path.relative_to(V1 / "interfaces") for path in V1.glob("interfaces/*/*"))


def fields(path):
    lines = (line.partition("#")[0].split() for line in path.read_text().splitlines())
    return [words for words in lines if words]


@pytest.mark.parametrize("path", INTERFACES, ids=str)
def test_an_interface_keeps_its_fields(path):
    assert fields(ROOT / path) == fields(V1 / "interfaces" / path)


def test_new_bags_name_the_type_hashes_that_ros_gave():
    hashes = {kind: text for kind, text in SURFACE["type_hashes"].items() if "/msg/" in kind}
    assert len(hashes) == 10
    assert {kind: own_store().hash_rihs01(kind) for kind in hashes} == hashes


def test_the_python_interface_keeps_its_names_and_arguments():
    assert set(SURFACE["names"]) <= set(api.__all__) <= set(dir(api))
    for name, then in SURFACE["functions"].items():
        now = inspect.signature(getattr(api, name)).parameters
        assert [key for key in now if key in then] == then
        added = [one for key, one in now.items() if key not in then]
        assert all(one.kind == one.KEYWORD_ONLY and one.default is not one.empty for one in added)


@pytest.mark.parametrize("command", SURFACE["commands"])
def test_a_command_keeps_its_options(command):
    offered = re.findall(r"(?<![\w-])--?[a-z][\w-]*", cli(command, "--help").out)
    assert set(SURFACE["commands"][command]) <= set(offered)


@pytest.mark.parametrize(
    ("node", "specs"),
    [("centrality", {**SETTINGS, **START, **OWN}), ("motion", MOTION), ("simulator", SIMULATOR)],
)
def test_a_node_keeps_its_parameters_and_their_defaults(node, specs):
    then = SURFACE["parameters"][node]
    assert {name: specs[name].default for name in then} == then
