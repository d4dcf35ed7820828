"""A program written against a release finds all that it used."""

import inspect
import re

import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.interface.motion_parameters import MOTION, SIMULATOR
from alpha_centrality_ros.interface.parameters import OWN, SETTINGS, START
from alpha_centrality_ros.observation.bags.types import own_store
from support.cli import cli
from support.released import STORED, SURFACES, each_release
from support.swarms import ROOT


def fields(path):
    lines = (line.partition("#")[0].split() for line in path.read_text().splitlines())
    return [words for words in lines if words]


@each_release
def test_an_interface_keeps_its_fields(version):
    paths = list(STORED[version].glob("interfaces/*/*"))
    assert len(paths) > 10
    for path in paths:
        assert fields(ROOT / path.parent.name / path.name) == fields(path)


@pytest.mark.parametrize(("version", "count"), [("v1", 10), ("v2", 16)])
def test_new_bags_name_the_type_hashes_that_ros_gave(version, count):
    hashes = {k: text for k, text in SURFACES[version]["type_hashes"].items() if "/msg/" in k}
    assert len(hashes) == count
    assert {kind: own_store().hash_rihs01(kind) for kind in hashes} == hashes


@each_release
def test_the_python_interface_keeps_its_names_and_arguments(version):
    assert set(SURFACES[version]["names"]) <= set(api.__all__) <= set(dir(api))
    for name, then in SURFACES[version]["functions"].items():
        now = inspect.signature(getattr(api, name)).parameters
        assert [key for key in now if key in then] == then
        added = [one for key, one in now.items() if key not in then]
        assert all(one.kind == one.KEYWORD_ONLY and one.default is not one.empty for one in added)


@each_release
def test_a_command_keeps_its_options(version):
    for command, options in SURFACES[version]["commands"].items():
        offered = re.findall(r"(?<![\w-])--?[a-z][\w-]*", cli(command, "--help").out)
        assert set(options) <= set(offered), command


@pytest.mark.parametrize(
    ("node", "specs"),
    [("centrality", {**SETTINGS, **START, **OWN}), ("motion", MOTION), ("simulator", SIMULATOR)],
)
@each_release
def test_a_node_keeps_its_parameters_and_their_defaults(node, specs, version):
    then = SURFACES[version]["parameters"][node]
    assert {name: specs[name].default for name in then} == then
