"""What `make demo` tells its user to try next."""

import re

import pytest

from support.cli import cli
from support.swarms import ROOT

RECIPE = re.search(r"^demo:.*?\n\n", (ROOT / "Makefile").read_text(), re.M | re.S)[0]


@pytest.mark.slow
def test_the_suggestions_work():
    assert (ROOT / re.search(r"docs/\w+\.md", RECIPE)[0]).is_file()
    suggested = re.findall(r'"  \S+/alpha-centrality (\w+) (.*?) +#', RECIPE)
    assert len(suggested) == 3
    for command, words in suggested:  # test/ros runs the examples on real nodes
        assert cli(command.replace("run", "check"), *words.split()).status == 0
