"""The mixer behind each value of the setting `mixing`."""

from .cascade import Cascade
from .mixer import Mixer
from .tree_sums import TreeSums

MIXERS: dict[str, type[Mixer]] = {"cascade": Cascade, "accelerated": TreeSums}
