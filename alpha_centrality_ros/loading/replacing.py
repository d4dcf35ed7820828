"""A swarm with other settings: it is written as a swarm file's tree, changed, and read again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..protocol.errors import InputError
from ..swarm.file.changes import Change, changed
from ..swarm.file.reading import read_swarm
from ..swarm.file.writing import document
from ..swarm.file.yaml_tree import node_of
from ..swarm.model import Swarm, listing
from .checks import check
from .keywords import described, robot_change, sort_keywords


def replaced(swarm: Swarm, keywords: Mapping[str, Any]) -> Swarm:
    """What `Swarm.replace` gives."""
    for key in keywords.keys() & {"graph", "links", "names"}:
        raise InputError(f"{key} cannot be replaced; make a new swarm with make_swarm")
    changes, later = sort_keywords(keywords)
    source = f"the swarm with {described(changes, later)}" if keywords else "the swarm"
    new = revised(swarm, source, changes, later)
    if new.unplaced and not (swarm.unplaced or new.motion):  # all would stand on one spot
        raise InputError(f"with a range in metres, {listing(new.unplaced)} must have a start")
    check(new, source)
    return new


def revised(
    swarm: Swarm, source: str, changes: Sequence[Change], by_robot: Mapping[str, Any]
) -> Swarm:
    """The swarm with these changes and these keywords by robot, yet to be checked."""
    root = node_of(document(swarm, links=False))
    section = changed(root, changes).get("inputs")
    inputs = [key.name for key, _ in (section and section.pairs) or ()]
    gaps = bool(inputs or swarm.settings.inputs)
    more = [robot_change(key, value, swarm.names, inputs, gaps) for key, value in by_robot.items()]
    graph = (swarm.names, swarm.configured.copy())
    return read_swarm(root, source, changes=[*changes, *more], graph=graph)
