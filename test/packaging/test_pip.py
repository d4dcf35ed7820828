"""The two pip routes, each into a clean environment with the checkout gone."""

import os
import shutil
from functools import partial

import pytest

pytestmark = pytest.mark.timeout(1200)


@pytest.fixture
def prefix(tmp_path, run, python):
    run(python, "-m", "venv", tmp_path / "env")
    return tmp_path / "env"


@pytest.fixture
def install_and_try(prefix, checkout, run, check_install, check_demo):
    def install_and_try(requirement):
        run(prefix / "bin" / "pip", "install", "--no-compile", requirement)
        shutil.rmtree(checkout)

        inside = partial(run, PATH=f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}")
        demo = prefix / "share" / "alpha_centrality_ros" / "config" / "paper15.yaml"
        package = check_install(partial(inside, AMENT_PREFIX_PATH=str(prefix)), prefix)
        by_name = inside("alpha-centrality", "run", "paper15", "--json")
        check_demo(by_name)
        assert str(demo) in by_name.err
        return package

    return install_and_try


def test_a_wheel_built_from_the_sdist(tmp_path, prefix, checkout, ros, run, install_and_try):
    build_sdist = f"from setuptools import build_meta; build_meta.build_sdist({str(tmp_path)!r})"
    run("env", "-C", checkout, "python", "-c", build_sdist, **ros)
    (sdist,) = tmp_path.glob("*.tar.gz")
    run(prefix / "bin" / "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, sdist)
    (wheel,) = tmp_path.glob("*.whl")
    assert wheel.name.endswith("linux_x86_64.whl")
    assert install_and_try(wheel).is_relative_to(prefix)


def test_a_git_url(prefix, checkout, run, install_and_try):
    git = ["git", "-C", checkout, "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "Snapshot")
    assert install_and_try(f"git+file://{checkout}").is_relative_to(prefix)
