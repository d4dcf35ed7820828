"""What a swarm in Gazebo needs besides its robots' nodes, for `run` and the launch file alike."""

from __future__ import annotations

import logging
import os
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import yaml

from ..gazebo import sdf
from ..gazebo.channels import bridge_entry, channels
from ..gazebo.install import CHOSEN, Gazebo, has_display
from ..gazebo.world import Choices, build
from ..host.security import secured
from ..interface.parameters import RESTART
from ..swarm.file.writing import swarm_text
from ..swarm.model import Swarm
from ..swarm.names import namespace
from .capacity import cores
from .plan import COMMAND, Process, simulator_process, simulator_settings, swarm_processes

SERVER, WINDOW, SCENERY = "gazebo", "gazebo_gui", "gazebo_scenery"
_SIMULATED = {"use_sim_time": True}
_log = logging.getLogger(__name__)


class GazeboPlan:
    """Its files last until `close`."""

    def __init__(self, swarm: Swarm, choices: Choices, headless: bool, prefix: str = "") -> None:
        self.world, self._prefix = build(swarm, choices), prefix
        self.swarm, self.headless = self.world.swarm, headless or not has_display()
        if self.headless and not headless:
            _log.warning("there is no display (DISPLAY), so Gazebo runs without its window")
        settings = simulator_settings(self.swarm)
        # The scans come either over the bridge or from our own node.
        blind, lidar = replace(settings, scan_topic=None), self.world.lidar
        self._bridged, self._computed = (settings, blind) if lidar else (blind, settings)
        self._folder = tempfile.TemporaryDirectory(prefix="alpha_centrality_")

    def _file(self, name: str, text: str) -> str:
        (path := Path(self._folder.name, name)).write_text(text, encoding="utf-8")
        return str(path)

    def programs(self, gazebo: Gazebo, environment: Mapping[str, str]) -> list[Process]:
        """Gazebo's server, its window, and what draws in that and then starts the world.

        Each is started directly. Through a shell or a wrapper, the server would outlive Ctrl-C.
        """
        folders = [*map(str, self.world.folders), os.environ.get(sdf.RESOURCES, "")]
        own = {
            **environment,
            **gazebo.changes,
            sdf.RESOURCES: os.pathsep.join(filter(None, folders)),
        }
        server = [gazebo.gz, "sim", "-s", self._file("world.sdf", self.world.text)]
        server += ["-r"] * self.headless + ["--headless-rendering"] * (not has_display())
        found = [Process(SERVER, SERVER, server, environment=own, foreign=True)]
        if not self.headless:
            draw = [*COMMAND, "monitor", "--local", f"--namespace={self._prefix}"]
            draw += [
                f"--gazebo={self.world.name}",
                self._file("swarm.yaml", swarm_text(self.swarm)),
            ]
            same = {**environment, CHOSEN: gazebo.changes.get(CHOSEN, "")}
            found += [
                Process(WINDOW, WINDOW, [gazebo.gz, "sim", "-g"], environment=own, foreign=True),
                Process(SCENERY, SCENERY, draw, environment=same, foreign=True),
            ]
        return found

    def nodes(
        self, processes: int | None, extra: Mapping[str, bool] | None = None
    ) -> list[Process]:
        """The robots' nodes, and the one that stands in for what Gazebo's bases lack."""
        if processes is None and not secured():  # each must take in every tick of /clock
            processes = min(cores(), 16)
        values, prefix = {**_SIMULATED, RESTART: True, **(extra or {})}, self._prefix
        robots = swarm_processes(self.swarm, values, processes, prefix, simulator=False)
        bases = simulator_process("gazebo_bases", self.swarm, self._computed, _SIMULATED, prefix)
        return [*robots, bases]

    def own_bridge(self, gazebo: Gazebo) -> Process:
        """The node that does ros_gz_bridge's job."""
        bridge = simulator_process("gazebo_bridge", self.swarm, self._bridged, {}, self._prefix)
        return replace(bridge, environment={CHOSEN: gazebo.changes.get(CHOSEN, "")})

    def bridge_file(self) -> str:
        """The path of ros_gz_bridge's configuration."""
        rows = channels(map(namespace, self.swarm.names), self._bridged, self._prefix)
        return self._file(
            "bridge.yaml", yaml.safe_dump([bridge_entry(r, self._bridged) for r in rows])
        )

    def close(self) -> None:
        """Remove the files."""
        self._folder.cleanup()
