"""The Mesa model, and its year loop."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..agents import Manager, Vessel
from ..agents.behaviours.behaviour import Baseline
from ..agents.fishers import Fishers
from ..agents.long_run.long_run import LongRun
from ..agents.management.manager import Jurisdiction
from ..agents.management.rules import HarvestRule
from ..market import QuotaMarket
from ..market.fish_prices import FishPrices
from ..stocks.population import Population
from .building.fishery import Fishery
from .changing_fleet import ChangingFleetModel
from .collectors import TotalsCollector
from .events import Events
from .inputs.overrides import Overrides
from .recording.columns import LONG_RUN_TABLES, TABLES
from .recording.labels import plain
from .recording.long_run import long_run_tables
from .recording.recorder import Recorder
from .scenario import Scenario, load
from .streams import Streams, chosen_seed


class FisheryModel(ChangingFleetModel):
    """One replicate of a scenario. Each `step` is a year; `run_model` takes all of them.

    `vessel_classes` gives a Vessel subclass to vessels or fleets by name, and `rules` a harvest rule to stocks by name.
    Only the result `tables` named are kept. `seed`, or `rng` as Mesa calls it, replaces the scenario's seed.
    """

    def __init__(
        self,
        scenario: str | Path | Scenario,
        overrides: Overrides | None = None,
        *,
        replicate: int = 0,
        vessel_classes: Mapping[str, type[Vessel]] | None = None,
        rules: Mapping[str, HarvestRule] | None = None,
        tables: Collection[str] = tuple(TABLES),
        rng: Any = None,
        **keywords: int | None,
    ) -> None:
        # Mesa 3.5's batch_run overwrites any parameter that the signature calls `seed`, even one that it is to vary.
        seed = keywords.pop("seed", None)
        if keywords:
            raise TypeError(f"FisheryModel() got an unexpected keyword argument {next(iter(keywords))!r}")
        scenario = load(scenario, overrides)
        fishery = scenario.fishery
        self.settings, self.stock_names, self.replicate = fishery.settings, fishery.stock_names, replicate
        self.year = self.settings.start_year  # the next to be fished
        super().__init__(Streams(chosen_seed(seed, rng, self.settings.seed), replicate, self.stock_names))

        self.population = Population(fishery.biology.copy(), fishery.classes.numbers)
        self.fleet = fishery.fleet.copy()
        self.fish_prices = FishPrices(
            fishery.price, fishery.base.landings, fishery.flexibility.copy(), self.settings.prices
        )
        self.fish_prices.first_prices = fishery.base_price
        self.fishers = Fishers(self.fleet, self.population, self.fish_prices, self._draw_skill(fishery), fishery.rules)
        names = self.stock_names, fishery.quota_names
        jurisdiction = Jurisdiction(*names, self.population, self.fleet, fishery.base.pattern)
        self.manager = Manager(self, jurisdiction, fishery.policy.copy(), self.settings.management)
        self.manager.rules = dict(rules or {})
        self.market = QuotaMarket(self, self.settings.market)
        self._vessels = None
        if vessel_classes:
            self._launch(vessel_classes)
        self._events = Events(scenario, self.fishers, self.manager, self.market)
        if self._events.shares_move:
            self._long_run = LongRun(self.fishers, self, self.settings)
        self.recorder = Recorder(fishery, tables, self.fishers, self.manager, self.market)
        self.datacollector = TotalsCollector(["year", *TABLES["fishery"]])

    def step(self) -> None:
        """Simulate a year."""
        manager, fishers, market, recorder = self.manager, self.fishers, self.market, self.recorder
        settings = self.settings = self._events.take_effect(self.year)
        year, streams = self.year - settings.start_year, self._streams

        manager.set_tacs(self.year, self.year >= settings.first_managed_year, partial(streams.assessments, year))
        if self._long_run:
            self._long_run.begin_year(self.year, settings.regime, manager.tac)
        quotas = manager.allocate_quota(fishers.last_catch() if settings.regime.allocation == "last_catch" else None)
        fishers.begin_year(quotas, is_observed=year < settings.observed_years)
        for season in range(settings.seasons):
            fishers.form_expectations(season)
            market.find_prices(fishers.traders)
            while fishers.revise_expectations():
                market.find_prices(fishers.traders)
            market.make_trades(fishers.traders)
            fishers.fish(partial(streams.for_season, year, season))
            recorder.record_season(self.year)
        self.fish_prices.respond(fishers.work.catches.stock_landings, self.population.other_landings)
        fishers.settle_accounts(self.year)
        recorder.record_year(self.year)
        self.datacollector.collect(self)
        fishers.remember_year()
        self.population.age_and_recruit(streams.recruitment(year, self.population.biology))

        self.year += 1
        self.running = year + 1 < settings.years
        self._step_vessels()

    def table(self, name: str) -> pd.DataFrame:
        """Return one of the result tables, for the years fished so far."""
        if name in LONG_RUN_TABLES:
            long_run = self._long_run or LongRun(self.fishers, self, self.settings)
            return plain(long_run_tables(long_run, self.fleet, self.stock_names, self.replicate)[name]).to_pandas()
        return self.recorder.frame(name, self.replicate)

    def _draw_skill(self, fishery: Fishery) -> Baseline:
        """Multiply each vessel's catchability of each stock by a draw, cut off at 0 and 2 to keep its mean at 1."""
        fleet, base_year = self.fleet, fishery.base
        if cv := self.settings.fleet.catchability_cv:
            draws = [
                self._streams.stream(f"skill {name}").standard_normal(len(fleet.names)) for name in self.stock_names
            ]
            skill = np.clip(1.0 + cv * np.stack(draws, axis=1), 0.0, 2.0)
            fleet.catchability = fleet.catchability * fleet.for_each_activity(skill)
            base_year = replace(base_year, skill=skill)
        return Baseline(fishery.base_fleet, base_year)
