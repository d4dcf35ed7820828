"""A configuration survives the trip through ROS parameters."""

from dataclasses import replace

import pytest
import yaml

from alpha_centrality_ros.interface.parameters import from_parameters, to_parameters, to_yaml
from alpha_centrality_ros.motion.settings import MotionSettings
from alpha_centrality_ros.protocol.consensus.mixings import MIXERS
from alpha_centrality_ros.protocol.errors import InputError
from alpha_centrality_ros.protocol.settings import MIXINGS, Settings
from alpha_centrality_ros.protocol.specs import specs_of
from alpha_centrality_ros.swarm.model import Control
from support.swarms import ROOT, random_swarm


@pytest.mark.parametrize("seed", range(10))
def test_round_trip(seed):
    swarm = random_swarm(seed, **[{}, {"alpha": None, "epsilon": 1e-5}][seed % 2])
    bounds = {"r1": {"r1": (0.5, 2.0)}}
    swarm = replace(swarm, control=Control([None, "equal", 3.0][seed % 3], (1e-7, 9.0), bounds))
    for name in swarm.names:
        config = swarm.config(name)
        text = {key: to_yaml(value) for key, value in to_parameters(config).items()}
        assert from_parameters(name, {k: yaml.safe_load(v) for k, v in text.items()}) == config


def test_whole_numbers_and_plain_names_serve():
    config = from_parameters("a", {"z": 2, "x0": 3, "neighbors": ["tb-3", "7"], "weights.tb_3": 4})
    assert (config.z, config.x0, config.weights) == (2.0, (3.0,), {"tb_3": 4.0, "robot_7": 1.0})


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"z": "much"}, "z must be a number"),
        ({"z": True}, "z must be a number"),
        ({"neighbors": ["a"]}, "own neighbour"),
        ({"neighbors": [False]}, "in quotes"),
        ({"neighbors": ["b-1", "b_1"]}, "share the namespace"),
        ({"x0": []}, "x0 must hold 1 to"),
        ({"control.bounds.a": [3, 2]}, "lower bound 3 on the weight from a to a"),
        ({"control.target": "most"}, "control.target must be a number"),
        ({"schedule": 3}, "schedule must be"),
    ],
)
def test_bad_values_name_their_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        from_parameters("a", values)


def test_every_mixing_has_a_mixer():
    assert tuple(MIXERS) == MIXINGS


@pytest.mark.parametrize(
    ("kind", "page"), [(Settings, "swarm-file"), (MotionSettings, "motion-reference")]
)
def test_every_setting_is_in_the_manual(kind, page):
    text = (ROOT / "docs" / f"{page}.md").read_text()
    assert [key for key in specs_of(kind) if f"`{key}`" not in text] == []
