"""Rounds to settle, for both mixings, and the size of a message."""

from __future__ import annotations

from alpha_centrality_ros.protocol.settings import MIXINGS
from support.speed import SHAPES, largest_message, rounds_needed, shaped
from support.swarms import case


def main() -> None:
    """Print the figures."""
    print("rounds until x is within 1e-6 / until all have settled; cascade, accelerated, 30% loss")
    swarms = {name: case(name) for name in ("paper15", "ring30", "field100")}
    swarms |= {f"{shape}25": shaped(shape, 25) for shape in SHAPES}
    for name, swarm in swarms.items():
        runs = (("cascade", 0.0), ("accelerated", 0.0), ("accelerated", 0.3))
        counts = ("{} / {}".format(*rounds_needed(swarm, *run)) for run in runs)
        print(f"{name:12}", *(f"{count:>14}" for count in counts))
    for neighbors, dimension in ((4, 1), (8, 2), (10, 3)):
        for target in (None, "equal"):
            sizes = [
                largest_message(neighbors, dimension, mixing, target, 14) for mixing in MIXINGS
            ]
            print(
                f"largest message, {neighbors} neighbours, {dimension}-D, target {target}: {sizes}"
            )


if __name__ == "__main__":
    main()
