import pytest

from alpha_centrality_ros.bringup.dds import loopback_environment, private_domain
from support.hardware import Bench
from support.probe import Probe
from support.processes import Starter


@pytest.fixture(autouse=True)
def domain(monkeypatch):
    """Keep each test on loopback, in a ROS domain of its own."""
    with private_domain() as number:
        for name, value in {**loopback_environment(), "ROS_DOMAIN_ID": str(number)}.items():
            monkeypatch.setenv(name, value)
        yield number


@pytest.fixture
def start(domain, tmp_path):
    starter = Starter(tmp_path)
    yield starter
    starter.close()


@pytest.fixture
def probe(domain):
    made = Probe(domain)
    yield made
    made.close()


@pytest.fixture
def bench(start, probe, tmp_path):
    made = Bench(start, probe, tmp_path)
    yield made
    made.close()
