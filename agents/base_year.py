"""The fishery as it began, from which vessels take their first expectations and `calibrated` ones their costs."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats
from ..stocks.biology import LANDED, VALUED, Biology
from ..stocks.population import Population
from .fleet import Fleet


@dataclass(frozen=True, eq=False)
class BaseYear:
    """The first year, if it were fished with the `effort` of activity.csv, and before any event."""

    catchability: Floats  # (row of activity.csv, stock), without any `multiplier`
    pressure: Floats  # (season, pattern)
    yields: Floats  # (season, pattern, 4)
    landings: Floats  # (stock,), other fleets' included
    f: Floats  # (stock,)
    pattern: Floats  # (season, cell): F over Fbar
    lease_price: Floats  # (stock,)
    on_catch: Flags  # (stock,): whether that price was paid on discards at age too
    crew_shares_costs: bool
    skill: Floats | None = None  # (vessel, stock): one run's multipliers on catchability

    @property
    def landed(self) -> Floats:
        """(pattern,): landings for a unit of pressure."""
        return self.yields[:, :, LANDED].mean(axis=0)

    @property
    def value(self) -> Floats:
        """(pattern,): the same, weighted by price at size."""
        return self.yields[:, :, VALUED].mean(axis=0)

    def as_fished_with_skill(self, fleet: Fleet, population: Population) -> "BaseYear":
        """Return the year with the pressure and yields that vessels of this run's skill would have given it."""
        if self.skill is None:
            return self
        catchability = self.catchability[fleet.activities["source"]] * fleet.for_each_activity(self.skill)
        mortality = catchability * fleet.activities["base_effort"][:, np.newaxis]
        pressure = pressure_by_season(population.biology, fleet.pattern, mortality)
        return replace(self, pressure=pressure, yields=population.yields_under(pressure))


def pressure_by_season(biology: Biology, pattern: np.ndarray, mortality: Floats) -> Floats:
    """Return the pressure (season, pattern) of a year's catchability times effort (activity, stock), spread evenly."""
    seasons = len(biology.weights)
    return np.tile(np.bincount(pattern.ravel(), mortality.ravel(), len(biology.selectivity)) / seasons, (seasons, 1))
