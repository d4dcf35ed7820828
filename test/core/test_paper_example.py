"""`make paper`."""

import ast
import re
import runpy

import pytest
from matplotlib.image import imread

from alpha_centrality_ros import api
from support.swarms import ROOT

SCRIPT = ROOT / "examples" / "paper.py"


def test_the_script_uses_only_the_public_interface():
    text = SCRIPT.read_text()
    imports = [ast.unparse(one) for one in ast.walk(ast.parse(text)) if hasattr(one, "names")]
    ours = [line for line in imports if "alpha_centrality_ros" in line]
    assert ours == ["from alpha_centrality_ros import api"]
    assert set(re.findall(r"\bapi\.(\w+)", text)) <= set(api.__all__)
    assert not re.search(r"\._[a-z]", text)


@pytest.mark.slow
def test_it_draws_the_figures_and_prints_the_papers_numbers(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(SCRIPT)])
    runpy.run_path(str(SCRIPT), run_name="__main__")
    rows = (re.split(r"\s{2,}", line.strip()) for line in capsys.readouterr().out.splitlines())
    ours = {row[0]: row[-1] for row in rows}
    wanted = {
        "most central robot": "r5",
        "its centrality": "7.6740",
        "least central robots": "r1 r10 r12",
        "round in which the bound is below 0.1": "25",
        "without the bound's factor 2 - k": "24",
        "round in which the error is below 0.1": "23",
        "centrality of r5": "5.8357",
        "agreed x": "9.9092",
        "centralities before, with z = 1": "8.00 7.00 6.00 5.00 4.00 3.00",
        "centralities after": "1.00 1.00 1.00 1.00 1.00 1.00",
        "cost": "4.6742",
        "cheapest common level": "1.2238",
    }
    assert {key: ours[key] for key in wanted} == wanted
    assert float(ours["largest difference in the 18 weights"]) < 1e-4
    # The graphs of a seed depend on the version of networkx.
    plain, equal = (int(ours[f"by centrality{how}"][:-1]) for how in ("", ", under equal"))
    assert (40 < plain < 70, equal > 93) == (True, True)
    for name in ("estimation", "consensus", "control", "attack"):
        assert imread(tmp_path / "runs" / f"paper-{name}.png").std() > 0.05
