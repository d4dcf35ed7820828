"""Make sure that `run --gazebo` has a Gazebo. This is `make setup-gazebo`.

If the machine has none that will do, one from conda-forge goes into .gazebo in the checkout.
"""

from __future__ import annotations

import fcntl
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from alpha_centrality_ros.gazebo import install
from project import ROOT, SetupError, entries

INSTALLERS = ("micromamba", "mamba", "conda")
GIGABYTES = 5  # at the peak, with the downloads
PAUSES = (0, 10, 30, 90)  # seconds before each attempt. The installers give a network about 6 s


def say(message: str) -> None:
    """Report on standard error, which leaves standard output to the run."""
    print(f"gazebo: {message}", file=sys.stderr, flush=True)


def packages() -> list[str]:
    """conda's Mesa has only software rendering, so it is for machines with no driver at all."""
    wanted = entries(ROOT / "requirements" / "gazebo.txt")
    return [one for one in wanted if not (install.has_driver() and one.startswith("mesalib"))]


def installer() -> str:
    """The first that is on the PATH, or that its shell hook names."""
    hooked = (os.environ.get(name, "") for name in ("MAMBA_EXE", "CONDA_EXE"))
    if found := next(filter(None, map(shutil.which, [*INSTALLERS, *hooked])), None):
        return found
    raise SetupError(
        "there is no Gazebo with Python bindings here, and no micromamba, mamba or conda.\n"
        "Install micromamba or Miniforge, which need no root, and run 'make gazebo' again."
    )


def create(wanted: list[str]) -> None:
    """Install, and outlast a network that is down for a while."""
    program = Path(installer()).name
    say(f"installing Gazebo from conda-forge into {install.OWN.parent}, with {program}")
    say("that is about 0.8 GB to download, and 3 GB on disk. It takes a few minutes")
    for pause in PAUSES:
        if pause:
            say(f"{program} has failed. Trying again in {pause} s")
            time.sleep(pause)
        if attempt(wanted):
            return
    raise SetupError(f"{program} has failed. Run 'make gazebo' again to go on.")


def attempt(wanted: list[str]) -> bool:
    """Install afresh. What an earlier attempt has downloaded is kept, and used again."""
    program, downloads = installer(), install.OWN.parent / "downloads"
    shutil.rmtree(install.OWN, ignore_errors=True)
    if not downloads.exists() and (free := shutil.disk_usage(ROOT).free / 1e9) < GIGABYTES:
        raise SetupError(f"Gazebo needs {GIGABYTES} GB of disk, and {free:.1f} GB are free.")
    for half_unpacked in [*downloads.glob("**/info"), *downloads.glob("**/*.lock")]:
        if half_unpacked.is_file():
            half_unpacked.unlink()
        elif (half_unpacked / "index.json").exists():
            shutil.rmtree(half_unpacked.parent, ignore_errors=True)
    command = [program, "create", "--yes", "--prefix", str(install.OWN)]
    command += ["--override-channels", "--channel", "conda-forge", *wanted]
    environment = {**os.environ, "CONDA_PKGS_DIRS": str(downloads), "LD_LIBRARY_PATH": ""}
    if subprocess.run(command, env=environment, stdout=sys.stderr, check=False).returncode:
        return False
    (install.OWN / install.COMPLETE).write_text(" ".join(wanted))
    shutil.rmtree(downloads, ignore_errors=True)
    return True


def main() -> None:
    """Install only if there is none, or ours is from other pins."""
    stamp, wanted = install.OWN / install.COMPLETE, packages()
    if stamp.exists() and stamp.read_text() != " ".join(wanted):
        stamp.unlink()
    if install.find(bindings=True):
        return
    if chosen := os.environ.get(install.CHOSEN):
        raise SetupError(f"{install.CHOSEN} names {chosen}, which has no Gazebo with bindings.")
    installer()
    install.OWN.parent.mkdir(exist_ok=True)
    with (install.OWN.parent / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not install.find(bindings=True):  # another make may have just finished
            create(wanted)
    if not install.find(bindings=True):
        raise SetupError(f"the Gazebo in {install.OWN} does not start.")


if __name__ == "__main__":
    try:
        main()
    except SetupError as error:
        say(str(error))
        sys.exit(1)
    except KeyboardInterrupt:
        say("interrupted. Run 'make gazebo' again to go on.")
        sys.exit(130)
