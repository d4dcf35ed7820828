"""colcon build and colcon test in a workspace."""

from functools import partial
from xml.etree import ElementTree

import pytest

pytestmark = pytest.mark.timeout(1200)
PACKAGE = "alpha_centrality_ros"
# At least one real test of each suite. The full suites run elsewhere.
SELECTION = "test_consensus_figures_of_the_demo or test_one_robot_alone or test_new_bags_name"
COLCON_TEST = (
    "colcon",
    "test",
    "--return-code-on-test-failure",
    "--event-handlers=console_direct+",
)
COLCON_TEST += ("--base-paths", "src")

PLANTED = """
from pathlib import Path

import alpha_centrality_ros


def test_planted_imports_the_installed_copy():
    assert "install" in Path(alpha_centrality_ros.__file__).parts


def test_planted_failure():
    assert 1 + 1 == 3
"""


def verdicts(workspace, suite):
    """Whether each test passed, by name, according to colcon's result file."""
    report = workspace / "build" / PACKAGE / "test_results" / PACKAGE / f"{suite}.xunit.xml"
    cases = ElementTree.parse(report).iter("testcase")
    bad = {"failure", "error", "skipped"}
    return {case.get("name"): not bad & {part.tag for part in case} for case in cases}


@pytest.mark.parametrize("options", [[], ["--symlink-install"]], ids=["copy", "symlink"])
def test_build_and_test(
    options, tmp_path, checkout, sources, ros, start, run, check_install, check_demo
):
    before = sources()
    run("colcon", "build", "--base-paths", "src", *options, **ros)
    assert sources() == before

    prefix = tmp_path / "install" / PACKAGE
    inside = partial(run, "bash", "-c", 'source install/setup.bash && exec "$@"', "bash", **ros)
    package = check_install(inside, prefix)
    assert package.is_relative_to(prefix)
    assert (package / "cli" / "main.py").resolve().is_relative_to(checkout) == bool(options)
    demo = prefix / "share" / PACKAGE / "config" / "paper15.yaml"
    check_demo(inside("alpha-centrality", "run", demo, "--json"))

    run(*COLCON_TEST, PYTEST_ADDOPTS=f"-k '{SELECTION}'", **ros)
    run("colcon", "test-result", **ros)
    assert verdicts(tmp_path, "core") == {"test_consensus_figures_of_the_demo": True}
    assert verdicts(tmp_path, "ros") == {"test_one_robot_alone": True}
    assert list(verdicts(tmp_path, "released").values()) == [True, True]  # for each release

    (checkout / "test" / "core" / "test_extra.py").write_text(PLANTED)
    only_core = ("--ctest-args", "-R", "core")
    assert start(*COLCON_TEST, *only_core, PYTEST_ADDOPTS="-k planted", **ros).finish().status == 1
    assert start("colcon", "test-result", **ros).finish().status == 1
    assert verdicts(tmp_path, "core") == {
        "test_planted_imports_the_installed_copy": True,
        "test_planted_failure": False,
    }
