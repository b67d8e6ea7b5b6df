"""Vessels in an observed year, who decide nothing."""

from ..stocks.biology import Floats
from .behaviour import Behaviour


class Observed(Behaviour):
    """Replays base-year effort."""

    def plan(self, prices: Floats, temperature: float) -> None:
        self.plans.effort[self.own] = self.fleet.activities["base_effort"][self.own] * self.outlook.year_left

    def most_effort(self) -> Floats:
        return self.fleet.by_vessel(self.fleet.activities["base_effort"])[self.rows]
