"""What keeps robots apart when each one's pose is off: `localiser.py [SWARMS]`."""

from __future__ import annotations

import sys
from multiprocessing import Pool

from support.formations import Outcome, flawed_arena, take_formation


def attempt(seed: int, error: float, motion: dict[str, float]) -> Outcome:
    """One swarm of 5 to 8 robots."""
    arena, rng = flawed_arena(seed, None, 8, error, **motion)
    return take_formation(arena, rng, 300, 0.1 + 2 * error)


def main(swarms: str = "12") -> None:
    """Print the figures."""
    with Pool() as pool:
        for error in (0.1, 0.3):
            margins = [{"margin": round(0.1 + times * error, 2)} for times in (0, 2, 6)]
            for motion in (*margins, {"clearance": round(0.3 + 2 * error, 2)}):
                found = pool.starmap(attempt, [(n, error, motion) for n in range(int(swarms))], 1)
                print(
                    f"error {error} m, {motion}: {sum(one.least < 0.3 for one in found)} of "
                    f"{swarms} inside 0.3 m, closest {min(one.least for one in found):.2f} m; "
                    f"{sum(one.arrived for one in found)} arrive"
                )


if __name__ == "__main__":
    main(*sys.argv[1:])
