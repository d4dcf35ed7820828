"""What `make setup-gazebo` does before and around its download. CI's Gazebo stage does that."""

import shutil
import signal
import sys

import pytest

from support.processes import wait_for

needs_micromamba = pytest.mark.skipif(
    not shutil.which("micromamba"), reason="micromamba is not installed"
)


@pytest.fixture
def set_up(checkout, start, tmp_path):
    """Runs the script of a copy, with only these programs on the PATH."""

    def run(*programs, **variables):
        (folder := tmp_path / "bin").mkdir(exist_ok=True)
        for name in ("bash", "env", *programs):
            if not (folder / name).exists():
                (folder / name).symlink_to(shutil.which(name))
        shell = {"PATH": str(folder), "PYTHONPATH": str(checkout), "MAMBA_EXE": "", "CONDA_EXE": ""}
        return start(sys.executable, checkout / "scripts" / "setup_gazebo.py", **shell, **variables)

    return run


def test_without_an_installer_it_says_in_two_lines_how_to_get_one(set_up, checkout):
    outcome = set_up().finish()
    assert (outcome.status, len(outcome.err.splitlines())) == (1, 2)
    assert "Install micromamba" in outcome.err
    assert not (checkout / ".gazebo").exists()


@needs_micromamba
def test_an_install_that_finds_no_network_tries_again(set_up, tmp_path):
    offline = set_up("micromamba", MAMBA_OFFLINE="true", MAMBA_ROOT_PREFIX=str(tmp_path / "empty"))
    offline.wait_for_text("micromamba has failed. Trying again in 30 s")
    assert offline.interrupt().status == 130


@pytest.mark.timeout(1200)
@needs_micromamba
def test_an_install_that_is_killed_recovers(set_up, checkout):
    folder = checkout / ".gazebo"
    for half_done in ("downloads/**/index.json", "env/conda-meta/*.json"):
        killed = set_up("micromamba")

        def reached(found=half_done, one=killed):
            assert one.popen.poll() is None, one.err[-3000:]
            return any(folder.glob(found))

        wait_for(reached, half_done, 600)
        assert killed.interrupt(signal.SIGKILL).status != 0
    outcome = set_up("micromamba").finish()
    assert (outcome.status, "0.8 GB" in outcome.err) == (0, True), outcome.err[-3000:]
    assert set_up().finish().err == ""
    assert sorted(path.name for path in folder.iterdir()) == ["env", "lock"]
    shutil.rmtree(folder)
