"""Resolve requirements/*.in into the pinned requirements/*.txt. This is `make pins`.

Existing pins stay as they are, except for the packages named as arguments.
"""

import subprocess
import sys
from pathlib import Path

REQUIREMENTS = Path(__file__).resolve().parents[1] / "requirements"
DISTROS = ("jazzy", "kilted")
HEADER = "# Written by `make pins` from {}. Edit those instead.\n"


def wanted(sources: list[str], distro: str) -> str:
    """Return the lines of the sources that apply to one ROS distribution."""
    others = tuple(f"ros-{other}-" for other in DISTROS if other != distro)
    lines = (line for name in sources for line in (REQUIREMENTS / name).read_text().splitlines())
    return "\n".join(
        line.replace("DISTRO", distro) for line in lines if not line.startswith(others)
    )


def pin(target: str, sources: list[str], distro: str, options: list[str]) -> None:
    """Write one file of pins."""
    path = REQUIREMENTS / target
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--output-file", str(path)]
    command += ["--quiet", "--no-header", "--no-annotate", "--python-version=3.10", *options]
    subprocess.run(command, input=wanted(sources, distro), text=True, check=True)
    path.write_text(HEADER.format(", ".join(sources)) + path.read_text())


def main(upgrades: list[str]) -> None:
    """Write all the files of pins."""
    upgrade = [f"--upgrade-package={name}" for name in upgrades]
    for distro in DISTROS:
        sources = ["build.in", "ros.in", "python.in", "tools.in"]
        pin(f"{distro}.txt", sources, distro, ["--universal", *upgrade])
    # pip builds with the same versions as `make setup`. pyproject.toml pins its setuptools.
    same_as_jazzy = f"--constraint={REQUIREMENTS / 'jazzy.txt'}"
    pin(
        "build.txt",
        ["build.in"],
        "jazzy",
        ["--universal", same_as_jazzy, "--no-emit-package=setuptools"],
    )
    pin("ubuntu-22.04.txt", ["python.in", "ubuntu-22.04.in"], "", upgrade)


if __name__ == "__main__":
    main(sys.argv[1:])
