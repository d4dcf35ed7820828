"""Bring a virtual environment up to date with the checkout. This is `make setup`.

Each slow step is stamped with its inputs once it has finished. It is skipped while they stay the
same, and done again if it was interrupted.
"""

from __future__ import annotations

import argparse
import fcntl
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import editable
import host
import interfaces
from project import PACKAGE, ROOT, SetupError, entries

STATE = ".setup"
SOURCED = "sourced"
NO_ROS = "ubuntu-22.04"
STEP_TIMEOUT = 3600
# Left by another ROS or another environment, these would mix its libraries with ours.
FOREIGN = ("AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH", "LD_LIBRARY_PATH", "PYTHONPATH", "ROS_DISTRO")


def say(message: str) -> None:
    """Report on standard error, which leaves standard output to the demo."""
    print(f"setup: {message}", file=sys.stderr, flush=True)


def digest(paths: list[Path]) -> str:
    """Return a fingerprint of the files' names and content."""
    return hashlib.sha256(
        repr([(path.name, path.read_bytes()) for path in paths]).encode()
    ).hexdigest()


def sourced_ros() -> str | None:
    """Return the prefix of the sourced ROS, if there is one."""
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        has_rclpy = Path(prefix, "share/ament_index/resource_index/packages/rclpy").exists()
        if has_rclpy and not Path(prefix, STATE).exists():
            return prefix
    return None


class Environment:
    """A virtual environment that holds ROS or refers to it, and the state of its set-up."""

    def __init__(self, prefix: Path, pins: str | None, python: str | None) -> None:
        self.prefix = prefix
        self.state = prefix / STATE
        self.ros = None if pins else sourced_ros()
        self.pins = pins or (SOURCED if self.ros else "jazzy")
        self.base = self._choose_python(python)
        self.python = str(prefix / "bin" / "python")
        self.site_packages = prefix / "lib" / self.base.name / "site-packages"

    def update(self) -> None:
        """Do the steps that are due."""
        if self.pins not in (SOURCED, NO_ROS):
            host.require_wheel_platform(self.base)
        if any(character.isspace() for character in str(self.prefix)):
            raise SetupError(
                f"A script cannot name its Python in '{self.prefix}', which has a space. Name "
                "another folder with `make VENV=...`."
            )
        ours = self.state.exists() or not self.prefix.exists() or not any(self.prefix.iterdir())
        if not ours:
            raise SetupError(
                f"{self.prefix} was not made by `make setup`. Remove it, or name another folder "
                "with `make VENV=...`."
            )
        self.state.mkdir(parents=True, exist_ok=True)
        with (self.state / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            self._create()
            self._install_packages()
            if self.pins != NO_ROS:
                editable.install_startup_hook(
                    self.prefix, self.site_packages, sourced=bool(self.ros)
                )
                self._build_interfaces()
            editable.link_checkout(self.prefix, self.site_packages)

    def _choose_python(self, named: str | None) -> host.Python:
        """Take the named Python, else that of last time, else the first that suits."""
        last = json.loads(self._stamp("venv") or "{}")
        if not named and last.get("ros") == self.ros and Path(last.get("python", "")).is_file():
            return host.inspect_python(last["python"])
        if not self.ros:
            return host.inspect_python(named or sys.executable)
        # rclpy is compiled for one Python, usually the system's, whatever comes first on PATH.
        candidates = [named] if named else [sys.executable, "/usr/bin/python3"]
        for candidate in filter(shutil.which, candidates):
            python = host.inspect_python(candidate)
            probe = [python.path, "-c", "import rclpy.node"]
            if subprocess.run(probe, capture_output=True, check=False, timeout=120).returncode == 0:
                if python.version < [3, 10]:
                    raise SetupError(
                        f"The ROS sourced from {self.ros} uses {python.name}, and this package "
                        "needs Python 3.10 or newer."
                    )
                return python
        raise SetupError(
            f"ROS is sourced from {self.ros}, but {' and '.join(candidates)} cannot import its "
            "rclpy. Name its Python with `make PYTHON=...`, or use `make WHEELS=jazzy`."
        )

    def _create(self) -> None:
        inputs = {"python": self.base.path, "version": self.base.version, "ros": self.ros}
        stamp = json.dumps({**inputs, "pins": self.pins, "paths": [str(ROOT), str(self.prefix)]})
        # An installer that was interrupted may have left half a package, so that starts over too.
        if self._stamp("venv") == stamp and self._stamp("packages"):
            return
        host.require_tools(self.base, venv=True, build=self.pins != NO_ROS)
        say(f"creating {self.prefix} with {self.base.name}")
        for name in ("venv", "packages", "interfaces"):
            self._set_stamp(name, "")
        for path in self.prefix.iterdir():
            if path.is_symlink() or path.is_file():
                path.unlink()
            elif path != self.state:
                shutil.rmtree(path)
        # Keeps colcon from searching the environment for packages.
        (self.prefix / "COLCON_IGNORE").touch()
        system = ["--system-site-packages"] if self.ros else []
        self._run(
            "creating the environment", [self.base.path, "-m", "venv", *system, str(self.prefix)]
        )
        self._set_stamp("venv", stamp)

    def _install_packages(self) -> None:
        names = ["python.in", "tools.in"] if self.ros else [f"{self.pins}.txt"]
        files = [ROOT / "requirements" / name for name in names]
        stamp = digest(files)
        if self._stamp("packages") == stamp:
            return
        self._set_stamp("packages", "")
        requirements = [f"--requirement={path}" for path in files]
        pip = [self.python, "-m", "pip", "install"]
        if self.ros:
            say(f"using the ROS in {self.ros}; installing the Python libraries that it lacks")
            # ROS's extension modules were compiled against the NumPy that came with it.
            probe = [self.base.path, "-c", "import numpy; print(numpy.__version__)"]
            numpy = subprocess.run(probe, capture_output=True, text=True, check=False, timeout=120)
            keep = [f"numpy=={numpy.stdout.strip()}"] if numpy.returncode == 0 else []
            cmake = [] if shutil.which("cmake") else ["cmake<4"]
            self._run("installing packages", [*pip, *requirements, *keep, *cmake])
        else:
            say(f"installing the packages pinned in requirements/{names[0]}")
            uv = [str(self.prefix / "bin" / "uv"), "pip", "install", f"--python={self.python}"]
            if sys.dont_write_bytecode:
                # Otherwise every robot would compile NumPy and rclpy at every start.
                uv.append("--compile-bytecode")
            try:
                self._run(
                    "installing uv",
                    [*pip, *(pin for pin in entries(files[0]) if pin.startswith("uv=="))],
                )
                self._run("installing packages", [*uv, "--no-deps", *requirements])
            except SetupError:
                # uv is much faster, but knows nothing of a mirror that is configured for pip.
                say("uv failed; trying pip")
                self._run("installing packages", [*pip, "--no-deps", *requirements])
        self._set_stamp("packages", stamp)

    def _build_interfaces(self) -> None:
        # Libraries built against one version of ROS must not outlive it.
        ros = Path(self.ros or self.prefix)
        generators = sorted(ros.glob("share/rosidl_*/package.xml"))
        stamp = digest([*interfaces.sources(), *generators])
        if self._stamp("interfaces") == stamp:
            return
        host.require_tools(self.base, venv=False, build=True)
        say("building the interfaces")
        build = self.state / "build"
        shutil.rmtree(build, ignore_errors=True)
        configure, make, install = interfaces.commands(
            self.python, build, self.prefix, self.site_packages
        )
        self._run("configuring the interfaces", configure)
        self._run("building the interfaces", make)
        # Only now, so that a mistake in a message leaves the old ones working.
        self._set_stamp("interfaces", "")
        for folder in (self.site_packages, self.prefix / "share", self.prefix / "include"):
            shutil.rmtree(folder / PACKAGE, ignore_errors=True)
        self._run("installing the interfaces", install)
        shutil.rmtree(build)
        self._run(
            "loading the interfaces", [self.python, "-c", f"import rclpy.node, {PACKAGE}.msg"]
        )
        self._set_stamp("interfaces", stamp)

    def _run(self, doing: str, command: list[str]) -> None:
        """Run a command inside the environment, quietly unless it fails."""
        env = {name: value for name, value in os.environ.items() if self.ros or name not in FOREIGN}
        for name in ("_ROS_WHEELS_BOOTSTRAP_COMPLETE", "MAKEFLAGS", "MAKELEVEL", "DESTDIR"):
            env.pop(name, None)
        env["PATH"] = os.pathsep.join([str(self.prefix / "bin"), env.get("PATH", os.defpath)])
        env.setdefault("AMENT_PREFIX_PATH", str(self.prefix))
        prefixes = [env["AMENT_PREFIX_PATH"], env.get("CMAKE_PREFIX_PATH")]
        env["CMAKE_PREFIX_PATH"] = os.pathsep.join(filter(None, prefixes))
        log = self.state / "log"
        try:
            with log.open("w") as output:
                subprocess.run(
                    command,
                    cwd=self.state,
                    env=env,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=output,
                    check=True,
                    timeout=STEP_TIMEOUT,
                )
        except OSError as error:
            raise SetupError(f"{doing} failed: {error}") from None
        except subprocess.SubprocessError:
            tail = "\n".join(log.read_text(errors="replace").splitlines()[-40:])
            raise SetupError(f"{doing} failed. The end of {log}:\n{tail}") from None

    def _stamp(self, step: str) -> str:
        path = self.state / f"{step}.stamp"
        return path.read_text() if path.exists() else ""

    def _set_stamp(self, step: str, inputs: str) -> None:
        editable.write(self.state / f"{step}.stamp", inputs)


def main() -> int:
    """Set up the environment that the command line names, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("venv", type=Path)
    parser.add_argument(
        "--wheels", choices=("jazzy", "kilted", NO_ROS), help="ignore a sourced ROS"
    )
    parser.add_argument("--python", help="the interpreter to build the environment on")
    arguments = parser.parse_args()
    try:
        Environment(arguments.venv.resolve(), arguments.wheels, arguments.python).update()
    except SetupError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        say("interrupted; the next run will recover")
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
