"""The releases: what each stored, and its own code."""

import importlib
import io
import json
import os
import subprocess
import sys
import tarfile

import pytest

from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.loading.files import load_swarm

from .swarms import ROOT

COMMITS = {"v1": "b999f0f", "v2": "3768d34"}
STORED = {name: ROOT / "test" / "released" / name for name in COMMITS}
SURFACES = {name: json.loads((at / "surface.json").read_text()) for name, at in STORED.items()}
each_release = pytest.mark.parametrize("version", COMMITS)


def unpack(version, folder):
    """Put a release's code there as the package `release_v1` or so. Its imports are relative."""
    tree = f"{COMMITS[version]}:alpha_centrality_ros"
    command = ["git", "-C", ROOT, "archive", f"--prefix=release_{version}/", tree]
    try:
        done = subprocess.run(command, capture_output=True, timeout=60, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"git, or commit {COMMITS[version]} in the checkout's history, is missing")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            text = archive.extractfile(member).read()
            for program in (b'.nodes.main"', b'.cli.main"'):  # which it starts by name
                own = f'"release_{version}'.encode() + program
                text = text.replace(b'"alpha_centrality_ros' + program, own)
            (folder / member.name).write_bytes(text)


def importer(folder):
    """A function that imports a module of a release. `folder` must be on the path."""

    def module(name, version="v1"):
        if f"release_{version}" not in sys.modules:
            unpack(version, folder)
            importlib.invalidate_caches()
        return importlib.import_module(f"release_{version}.{name}")

    module.folder = folder
    return module


def processes_of(path, version=None, release=None):
    """The commands that run a swarm with a release's code or with today's, and their variables."""
    if version is None:
        return [one.command for one in swarm_processes(load_swarm(path))], {}
    swarm = release("api", version).load_swarm(path)
    processes = release("bringup.plan", version).swarm_processes(swarm)
    return [one.command for one in processes], with_path(release.folder)


def with_path(folder):
    """The variable with which a process finds the releases that are unpacked there."""
    folders = [str(folder), os.environ.get("PYTHONPATH")]
    return {"PYTHONPATH": os.pathsep.join(filter(None, folders))}
