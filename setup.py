"""Build the package for pip, against the ROS 2 Jazzy wheels. colcon does not read this file."""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import files
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Distribution, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.editable_wheel import editable_wheel

sys.path.insert(0, str(Path(__file__).resolve().parent / "scripts"))

import host
import interfaces
from project import PACKAGE, ROOT, SHARED_FOLDERS, SetupError, entries, executables

# pip points only the scripts in bin/ at the right Python, so `ros2 run` is passed on to those.
FORWARDER = '#!/bin/sh\nexec "$(dirname "$0")/../../bin/{name}" "$@"\n'
# What goes from the staging prefix into the environment's own.
DATA = (
    "lib/*.so",
    f"lib/{PACKAGE}/*",
    f"share/ament_index/resource_index/packages/{PACKAGE}",
    f"share/ament_index/resource_index/rosidl_interfaces/{PACKAGE}",
    f"share/{PACKAGE}/package.xml",
    *(f"share/{PACKAGE}/{folder}/**/*" for folder in ("msg", "srv", *SHARED_FOLDERS)),
)


def wheels_prefix() -> Path:
    """Return the prefix into which pip put the ROS wheels for this build."""
    marker = "share/ament_index/resource_index/packages/ament_cmake_core"
    found = next(path for path in files("ros-ament-cmake-core") if path.match(marker))
    return Path(found.locate()).resolve().parents[marker.count("/")]


class BinaryDistribution(Distribution):
    """A distribution whose wheel is tied to one platform and one Python."""

    def has_ext_modules(self) -> bool:
        return True


class BuildInterfaces(build_ext):
    """Add the compiled interfaces, and the files by which ROS's tools find a package."""

    def run(self) -> None:
        stage = Path(self.build_temp, "stage")
        shutil.rmtree(stage, ignore_errors=True)
        self._compile(stage.resolve())

        ignored = shutil.ignore_patterns("__pycache__", "*.c")
        generated = stage / "python" / PACKAGE
        (generated / "__init__.py").unlink()
        shutil.copytree(
            generated, Path(self.build_lib, PACKAGE), ignore=ignored, dirs_exist_ok=True
        )
        for folder in SHARED_FOLDERS:
            if (ROOT / folder).exists():
                shutil.copytree(ROOT / folder, stage / "share" / PACKAGE / folder, ignore=ignored)
        for name in executables():
            script = stage / "lib" / PACKAGE / name
            script.parent.mkdir(exist_ok=True)
            script.write_text(FORWARDER.format(name=name))
            script.chmod(0o755)
        self.distribution.data_files = [
            (str(path.parent.relative_to(stage)), [str(path)])
            for pattern in DATA
            for path in sorted(stage.glob(pattern))
            if path.is_file()
        ]

    def _compile(self, stage: Path) -> None:
        # These replace a sourced ROS's, because the result will run on the wheels.
        prefix = str(wheels_prefix())
        env = {**os.environ, "AMENT_PREFIX_PATH": prefix, "CMAKE_PREFIX_PATH": prefix}
        with tempfile.TemporaryDirectory() as build:
            for command in interfaces.commands(
                sys.executable, Path(build), stage, stage / "python"
            ):
                subprocess.run(command, env=env, check=True)


class RefuseEditable(editable_wheel):
    """Stop `pip install -e`, which would leave the interfaces out."""

    def run(self) -> None:
        sys.exit("For an environment in which edits take effect at once, run `make setup`.")


try:
    python = host.inspect_python(sys.executable)
    host.require_wheel_platform(python)
    host.require_tools(python, venv=False, build=True)
except SetupError as error:
    sys.exit(str(error))

manifest = ElementTree.parse(ROOT / "package.xml")
setup(
    version=manifest.findtext("version"),
    description=manifest.findtext("description"),
    packages=find_namespace_packages(include=[PACKAGE, f"{PACKAGE}.*"]),
    package_data={"": ["*"]},
    entry_points={"console_scripts": [" = ".join(pair) for pair in executables().items()]},
    setup_requires=entries(ROOT / "requirements" / "build.txt"),
    distclass=BinaryDistribution,
    cmdclass={"build_ext": BuildInterfaces, "editable_wheel": RefuseEditable},
)
