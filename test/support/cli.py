"""The command line, as a user's script would call it."""

import contextlib
import io
import json
import sys
from dataclasses import dataclass

from alpha_centrality_ros.cli.main import main

COMMAND = [sys.executable, "-m", "alpha_centrality_ros.cli.main"]


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cli(*arguments):
    """Run a command in this process. An exception that would be a traceback fails the test."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, out.getvalue(), err.getvalue())


def refusal(*arguments):
    """The message of a command that must be refused as bad input."""
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, ""), outcome
    return outcome.err
