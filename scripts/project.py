"""What `make setup` and setup.py both need to know about the checkout."""

from __future__ import annotations

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "alpha_centrality_ros"
SHARED_FOLDERS = ("launch", "config", "examples")


class SetupError(Exception):
    """A problem that the user can mend, with a message that says how."""


def entries(path: Path) -> list[str]:
    """Return the lines of a file that are neither blank nor comments."""
    return [line for line in path.read_text().splitlines() if line and not line.startswith("#")]


def executables() -> dict[str, str]:
    """Return MODULE:FUNCTION by the executable's name."""
    pairs = (line.split(" = ") for line in entries(ROOT / "scripts" / "executables.txt"))
    return dict(pairs)
