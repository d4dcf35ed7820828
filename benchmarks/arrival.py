"""How often swarms reach a formation on flawed hardware: `arrival.py [SWARMS [WITH_WALLS]]`."""

from __future__ import annotations

import statistics
import sys
from multiprocessing import Pool

from support.formations import SHAPES, Outcome, flawed_arena, take_formation

MOST = {None: 30, "crate": 15, "doorway": 15}


def attempt(seed: int, obstacle: str | None) -> Outcome:
    """One swarm, with five minutes to arrive."""
    return take_formation(*flawed_arena(seed, obstacle, MOST[obstacle]), seconds=300)


def main(swarms: str = "300", with_obstacles: str = "40") -> None:
    """Print the figures."""
    with Pool() as pool:
        for obstacle in MOST:
            seeds = range(int(with_obstacles if obstacle else swarms))
            found = pool.starmap(attempt, [(seed, obstacle) for seed in seeds], 1)
            failed = [seed for seed in seeds if not found[seed].arrived]
            ratios = [one.ratio for one in found]
            shapes = (f"{s} {statistics.median(ratios[n::4]):.2f}" for n, s in enumerate(SHAPES))
            print(
                f"{obstacle or 'open floor'}: {len(found) - len(failed)} of {len(found)} arrive "
                f"(not seeds {failed}); median time {statistics.median(ratios):.2f} "
                f"({', '.join(shapes)}); closest {min(one.least for one in found):.3f} m, "
                f"and {min(one.least_room for one in found):.3f} m to a wall"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
