"""Seeds for the property tests that take long."""

import pytest


def seeds(count):
    """range(count), of which `make test` runs the first quarter and CI runs all."""
    slow = [pytest.param(seed, marks=pytest.mark.slow) for seed in range(count // 4, count)]
    return [*range(count // 4), *slow]
