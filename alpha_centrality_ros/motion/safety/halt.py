"""Why a robot must stand still."""

from typing import NamedTuple


class Halt(NamedTuple):
    """A status, and the likely cause with what would mend it."""

    status: str
    reason: str
