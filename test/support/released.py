"""The first release: what it stored, and its own code."""

import io
import json
import subprocess
import tarfile

import pytest

from .swarms import ROOT

COMMIT = "b999f0f"
V1 = ROOT / "test" / "released" / "v1"
SURFACE = json.loads((V1 / "surface.json").read_text())


def released_package(folder):
    """Unpack the release's code as the package `release_v1`, whose imports are all relative."""
    command = ["git", "-C", ROOT, "archive", "--prefix=release_v1/"]
    try:
        done = subprocess.run(
            [*command, f"{COMMIT}:alpha_centrality_ros"],
            capture_output=True,
            timeout=60,
            check=True,
        )
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"git, or commit {COMMIT} in the checkout's history, is missing")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder
