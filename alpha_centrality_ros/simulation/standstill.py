"""Tells when moving robots have stood for so long that they will not arrive."""

from __future__ import annotations

from collections.abc import Mapping

from ..motion.messages import BLOCKED, DRIVING, EMERGENCY_STOP, IDLE
from ..protocol.messages import TOO_FEW

_PATIENCE = {BLOCKED: 20.0, TOO_FEW: 20.0}
_OTHERWISE = 45.0  # seconds; robots await each other for 30 at the start
_HOPEFUL = (DRIVING, EMERGENCY_STOP, IDLE)  # the operator may yet release them, or give an order


class Standstill:
    """Call `hopeless` now and then, once the consensus has come to rest."""

    def __init__(self) -> None:
        self._since: dict[str, float] = {}

    def hopeless(self, statuses: Mapping[str, str], now: float) -> bool:
        """Take the status of each robot that has not arrived."""
        self._since = {
            name: self._since.get(name, now)
            for name, status in statuses.items()
            if status not in _HOPEFUL
        }
        return bool(statuses) and all(
            now - self._since.get(name, now) > _PATIENCE.get(status, _OTHERWISE)
            for name, status in statuses.items()
        )
