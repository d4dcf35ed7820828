"""What a way of mixing must offer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from ..config import RobotConfig
from ..links.neighborhood import Neighborhood
from ..waves.echo import Waves
from ..waves.readings import Readings
from .estimator import Estimator


class Mixer(ABC):
    """Turns the robots' c and x0 into `values`, which is (c_bar, *x).

    What it tells a neighbour goes into that link's `flow`: `extra_flows` numbers, and then one for
    each part of x.
    """

    extra_flows: int

    def __init__(
        self,
        config: RobotConfig,
        neighborhood: Neighborhood,
        estimator: Estimator,
        waves: Waves,
        readings: Readings,
    ) -> None:
        self.values = [float(config.z), *map(float, readings.carried)]
        self._neighborhood, self._estimator, self._waves = neighborhood, estimator, waves
        self._readings = readings

    @abstractmethod
    def steady_values(self, config: RobotConfig) -> Sequence[float]:
        """A (c_bar, *x) that is safe to act on: no fault takes its x out of the range of the x0."""

    @abstractmethod
    def mix(self, config: RobotConfig, round_number: int) -> None:
        """Move from round `round_number` to the next. The estimator has already done so."""
