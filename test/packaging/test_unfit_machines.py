"""A machine that cannot build the package gets one clear message, before anything is installed."""

import importlib
import shutil
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture
def refusal(checkout, start, python):
    """The one line with which `make setup` refuses."""

    def refusal(*before, python=python, **variables):
        make = [shutil.which("make"), "--no-print-directory", "-C", checkout, f"PYTHON={python}"]
        outcome = start(*before, *make, "setup", **variables).finish()
        assert outcome.status != 0
        assert not (checkout / ".venv" / "bin").exists()
        (message,) = [line for line in outcome.err.splitlines() if not line.startswith("make:")]
        return message

    return refusal


@pytest.fixture
def python_without(tmp_path, python):
    """Make a real Python that lacks one folder, as Debian's does without its -dev or -venv."""

    def python_without(lacking):
        home, library = tmp_path / "python", Path(sysconfig.get_path("stdlib"))
        for folder in ("bin", f"lib/{library.name}"):
            (home / folder).mkdir(parents=True)
        links = {home / "lib" / library.name / path.name: path for path in library.iterdir()}
        links[home / "include"] = Path(sysconfig.get_config_var("INCLUDEDIR"))
        for link, target in links.items():
            if link.name != lacking:
                link.symlink_to(target)
        return shutil.copy(python, home / "bin" / "python3")

    return python_without


def test_no_compiler(refusal, tmp_path, monkeypatch):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.delenv("CXX", raising=False)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "make").symlink_to(shutil.which("make"))
    message = refusal(PATH=str(tmp_path / "bin"))
    assert "a C compiler (cc) and a C++ compiler (c++)" in message
    assert message.endswith("apt install build-essential")


@pytest.mark.parametrize(
    ("lacking", "what", "package"),
    [("include", "Python headers", "-dev"), ("ensurepip", "venv module", "-venv")],
)
def test_an_incomplete_python(refusal, python_without, lacking, what, package):
    message = refusal(python=python_without(lacking))
    assert what in message
    assert message.endswith(f"apt install python{sysconfig.get_python_version()}{package}")


def test_no_python(refusal):
    assert "python2.9 was not found" in refusal(python="python2.9")


def test_another_processor(refusal):
    assert "only for Linux on x86_64, and this is Linux on i686" in refusal("setarch", "i686")


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"version": [3, 9]}, r"Python 3\.10 to 3\.13, and .* is 3\.9"),
        ({"version": [3, 14]}, r"Python 3\.10 to 3\.13, and .* is 3\.14"),
        ({"system": "Darwin", "machine": "arm64"}, "this is Darwin on arm64"),
        ({"libc": ["glibc", "2.17"]}, r"glibc 2\.28 or newer, and this system has glibc 2\.17"),
        ({"libc": ["", ""]}, "another C library"),
    ],
)
def test_platforms_without_wheels(facts, cause, python, monkeypatch, request):
    monkeypatch.syspath_prepend(request.config.rootpath / "scripts")
    host = importlib.import_module("host")
    with pytest.raises(host.SetupError, match=cause):
        host.require_wheel_platform(host.inspect_python(str(python))._replace(**facts))


def test_a_sourced_ros_that_does_not_load(refusal, tmp_path):
    index = tmp_path / "share" / "ament_index" / "resource_index" / "packages"
    index.mkdir(parents=True)
    (index / "rclpy").touch()
    assert "cannot import its rclpy" in refusal(AMENT_PREFIX_PATH=str(tmp_path))


def test_a_folder_of_the_users_is_left_alone(refusal, checkout):
    notes = checkout / ".venv" / "notes.txt"
    notes.parent.mkdir()
    notes.write_text("mine")
    assert "was not made by `make setup`" in refusal()
    assert list(notes.parent.iterdir()) == [notes]


def test_a_space_in_the_path(refusal, checkout, tmp_path):
    (tmp_path / "my robots").mkdir()
    (checkout / ".venv").symlink_to(tmp_path / "my robots")
    assert "has a space" in refusal()
