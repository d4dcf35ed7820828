"""What `make setup-gazebo` does before and around its download. CI's Gazebo stage does that."""

import shutil
import signal
import sys

import pytest

from support.processes import wait_for


@pytest.fixture
def set_up(checkout, start, tmp_path):
    """Runs the script of a copy, with only these programs on the PATH."""

    def run(*programs):
        (folder := tmp_path / "bin").mkdir(exist_ok=True)
        for name in ("bash", "env", *programs):
            if not (folder / name).exists():
                (folder / name).symlink_to(shutil.which(name))
        shell = {"PATH": str(folder), "PYTHONPATH": str(checkout), "MAMBA_EXE": "", "CONDA_EXE": ""}
        return start(sys.executable, checkout / "scripts" / "setup_gazebo.py", **shell)

    return run


def test_without_an_installer_it_says_in_two_lines_how_to_get_one(set_up, checkout):
    outcome = set_up().finish()
    assert (outcome.status, len(outcome.err.splitlines())) == (1, 2)
    assert "Install micromamba" in outcome.err
    assert not (checkout / ".gazebo").exists()


@pytest.mark.timeout(1200)
@pytest.mark.skipif(not shutil.which("micromamba"), reason="micromamba is not installed")
def test_an_install_that_is_killed_recovers(set_up, checkout):
    folder = checkout / ".gazebo"
    for half_done in ("downloads/**/index.json", "env/conda-meta/*.json"):
        killed = set_up("micromamba")
        wait_for(lambda found=half_done: any(folder.glob(found)), lambda one=killed: one.err, 600)
        assert killed.interrupt(signal.SIGKILL).status != 0
    outcome = set_up("micromamba").finish()
    assert (outcome.status, "0.8 GB" in outcome.err) == (0, True), outcome.err[-3000:]
    assert set_up().finish().err == ""
    assert sorted(path.name for path in folder.iterdir()) == ["env", "lock"]
    shutil.rmtree(folder)
