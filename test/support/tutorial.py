"""A reader who follows docs/tutorial.md in one shell."""

import os
import re
import shlex
import sys

from alpha_centrality_ros.bringup.dds import loopback_environment

from .processes import wait_for
from .swarms import ROOT

TEXT = (ROOT / "docs" / "tutorial.md").read_text()
SECTIONS = dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", TEXT, re.M | re.S))
_SHELL = 'while IFS= read -rd "" typed <&9; do eval "$typed"; echo "=== $?"; done 9<keyboard'
_ESCAPES = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")


def shows(output, wanted):
    """Whether each wanted line is there, whatever the spacing and what `...` stands for."""
    lines = [" ".join(line.split()) for line in _ESCAPES.sub("", output).splitlines()]
    patterns = (re.escape(" ".join(one.split())) for one in wanted.splitlines())
    forms = (re.compile(one.replace(r"\.\.\.", ".+")) for one in patterns)
    return all(any(map(form.fullmatch, lines)) for form in forms)


class Reader:
    """`folder` stands for the checkout, which `make` has already set up."""

    def __init__(self, start, folder):
        (folder / ".venv").symlink_to(sys.prefix)
        (folder / "examples").symlink_to(ROOT / "examples")
        os.mkfifo(folder / "keyboard")
        unset = [word for name in loopback_environment() for word in ("-u", name)]
        self._shell = start("env", *unset, "bash", "-c", _SHELL, limit=590)
        self._keyboard = (folder / "keyboard").open("w")
        self.folder = folder / "runs" / "tutorial"

    def type(self, command):
        first = len(self._shell.out)
        print(f"{{ {command}\n}} 2>&1", end="\0", file=self._keyboard, flush=True)
        done = wait_for(
            lambda: re.search(r"(.*)=== (\d+)\n$", self._shell.out[first:], re.S), command, 300
        )
        assert done[2] == "0", f"{command}\n{done[1]}"
        return done[1]

    def follow(self, section, only_files=False):
        blocks = re.findall(r"^```(\w+)\n(.*?)^```", SECTIONS[section], re.M | re.S)
        command = output = ""
        for kind, text in blocks:
            if kind == "yaml":
                (self.folder / text.split()[1]).write_text(text)
            elif only_files:
                continue
            elif text.startswith("make"):
                assert f"\n{text.split()[-1]}:" in (ROOT / "Makefile").read_text()
            elif kind == "sh":
                # `watch` draws its table only on a terminal.
                terminal = f"script -qec {shlex.quote(f'stty cols 100 rows 30; {text}')} /dev/null"
                command = f"TERM=xterm {terminal}" if " watch " in text else text
                output = self.type(command)
            elif " watch " in command and not shows(output, text):  # the swarm may need longer
                wait_for(
                    lambda c=command, t=text: shows(self.type(c), t), f"{text} in {output[-2000:]}"
                )
            else:
                assert shows(output, text), f"{command} should show\n{text}but shows\n{output}"

    def close(self):
        self._keyboard.close()
        assert self._shell.finish().status == 0
