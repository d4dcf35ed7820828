"""Processes that a test starts, each with a hard time limit."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

from .cli import COMMAND, Outcome

PATIENCE = 120
BYSTANDER = (sys.executable, Path(__file__).with_name("bystander.py"))
OUTSIDER = (sys.executable, Path(__file__).with_name("outsider.py"))
FAKETIME = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
PRELOAD = f"{os.environ.get('LD_PRELOAD', '')} {FAKETIME}".strip()


def wait_for(condition, what, patience=PATIENCE):
    """Return the condition's first true value. `what` may be a function, for late details."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up on {what() if callable(what) else what}"
        time.sleep(0.02)
    return value


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def descendants(pid):
    """Each running descendant's command line, by process id."""
    found = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                child = int(stat.parent.name)
                found[child] = (stat.parent / "cmdline").read_text().split("\0")
                found.update(descendants(child))
    return found


class Started:
    def __init__(self, command, stem, environment, limit):
        self._out, self._err = stem.with_suffix(".out"), stem.with_suffix(".err")
        with self._out.open("w") as out, self._err.open("w") as err:
            self.popen = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                cwd=stem.parent,
                env={**os.environ, "ROS_LOG_DIR": str(stem.parent / "log"), **environment},
                start_new_session=True,
            )
        self.pid = self.popen.pid
        self._limit = threading.Timer(limit, self.kill)
        self._limit.daemon = True
        self._limit.start()

    @property
    def out(self):
        return self._out.read_text()

    @property
    def err(self):
        return self._err.read_text()

    def wait_for_text(self, text):
        wait_for(lambda: text in self.out + self.err, lambda: f"{text!r} in\n{self.out}{self.err}")

    def finish(self):
        return Outcome(self.popen.wait(), self.out, self.err)

    def interrupt(self, number=signal.SIGINT):
        """Signal the whole group, as a terminal does."""
        os.killpg(self.pid, number)
        return self.finish()

    def kill(self):
        self._limit.cancel()
        if self.popen.poll() is None:
            for pid in [self.pid, *descendants(self.pid)]:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        self.popen.wait()


class Starter:
    def __init__(self, folder):
        self._folder = folder
        self._started = []

    def __call__(self, *command, environment=None, limit=170):
        stem = self._folder / f"process{len(self._started)}"
        self._started.append(Started(command, stem, environment or {}, limit))
        return self._started[-1]

    def cli(self, *arguments, **options):
        return self(*COMMAND, *arguments, **options)

    def close(self):
        for started in self._started:
            started.kill()
