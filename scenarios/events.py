"""Dated events: carrying what an event changes into a running model, and leaving all else as the run has it."""

from collections.abc import Iterator

import numpy as np

from ..agents import Manager
from ..agents.fishers import Fishers
from ..agents.fleet import Fleet
from ..arrays import Flags, Floats, Records
from ..market import QuotaMarket
from ..stocks.biology import Biology
from .building.fishery import Fishery
from .inputs.settings import Settings
from .scenario import Scenario


class Events:
    def __init__(self, scenario: Scenario, fishers: Fishers, manager: Manager, market: QuotaMarket) -> None:
        self._first = self._stage = scenario.fishery
        self._stages = scenario.stages
        self._fishers, self._manager, self._market = fishers, manager, market
        self.shares_move = self._stage.has_long_run or any(stage.has_long_run for stage in self._stages.values())
        self._expected_before: Floats | None = None  # the fish prices that vessels expected a year before an event

    def take_effect(self, year: int) -> Settings:
        """Apply the year's events, if it has any, and return the settings now in force."""
        if (stage := self._stages.get(year)) is not None:
            self._carry_over(self._stage, stage)
            self._stage = stage
        if year + 1 in self._stages:
            self._expected_before = self._fishers.fish_prices.expected.copy()
        return self._stage.settings

    def stage_in(self, year: int) -> Fishery:
        """Return the fishery as the scenario has it in a year."""
        return self._stages.get(max((start for start in self._stages if start <= year), default=year), self._first)

    def _carry_over(self, before: Fishery, after: Fishery) -> None:
        """Copy into the run the values that differ between two stages."""
        fishers, fleet, prices = self._fishers, self._fishers.fleet, self._fishers.fish_prices
        live = _parameters(fishers.expectations.population.biology, fleet, self._manager.policy, prices.flexibility)
        fleets = old_fleet, new_fleet = before.fleet.with_newcomers_of(fleet), after.fleet.with_newcomers_of(fleet)
        stages = (
            _parameters(each.biology, its_fleet, each.policy, each.flexibility)
            for each, its_fleet in zip((before, after), fleets, strict=True)
        )
        for own, old, new in zip(live, *stages, strict=True):
            np.copyto(own, new, where=_changed(old, new))
        if self.shares_move:  # A stock's shares are restated whole, or they would no longer add up.
            np.copyto(fleet.holdings, new_fleet.holdings, where=(old_fleet.holdings != new_fleet.holdings).any(axis=0))
        if (changed := _changed(old_fleet.catchability_rows, new_fleet.catchability_rows)).any():
            skill = fishers.baseline.base_year.skill  # Vessels keep theirs.
            new = new_fleet.catchability * (1.0 if skill is None else fleet.for_each_activity(skill))
            np.copyto(fleet.editable_catchability(), new, where=changed[fleet.activities["source"]])
        fleet.metier_holdings = after.fleet.metier_holdings

        settings = after.settings
        prices.base_prices, prices.bound = after.price, settings.prices.bound
        if (smoothing := settings.prices.smoothing) != before.settings.prices.smoothing:
            prices.smoothing = smoothing
            if self._expected_before is not None:  # This year's expectation was formed last December.
                prices.expected[:] = prices.paid + smoothing * (self._expected_before - prices.paid)
        fishers.apply_event(after.rules)
        self._manager.apply_event(settings.management, after.base.pattern, after.restated)
        self._market.settings = settings.market


def _parameters(biology: Biology, fleet: Fleet, policy: Records, flexibility: Floats) -> Iterator[np.ndarray]:
    """Yield the run's own arrays that an event can change, with a table's fields one by one."""
    for array in (
        *biology.arrays().values(),
        fleet.vessels,
        fleet.activities,
        fleet.prices,
        fleet.holdings,
        policy,
        flexibility,
    ):
        yield from [array[name] for name in array.dtype.names] if array.dtype.names else [array]


def _changed(old: np.ndarray, new: np.ndarray) -> Flags:
    return (old != new) & ((old == old) | (new == new))  # NaN has not changed into NaN.
