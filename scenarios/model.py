"""The Mesa model, and its year loop."""

import itertools
import warnings
from collections.abc import Collection, Mapping
from functools import partial
from pathlib import Path

import mesa
import numpy as np
import pandas as pd

from ..agents import Manager, RunError, Vessel
from ..agents.accounts import Accounts, settle
from ..agents.fishing import LANDINGS, Catches
from ..agents.outlook import Outlook, has_moved, heeded_stocks, over_seasons
from ..agents.quotas import Quotas
from ..agents.rules import HarvestRule
from ..agents.skippers import Skippers
from ..market import MarketWarning, QuotaMarket
from ..market.fish_prices import FishPrices
from ..market.floor import Floor
from ..stocks.biology import Biology, Floats, Ints
from ..stocks.population import Population
from .errors import InputError, suggest
from .events import carry_over, parameters
from .inputs.overrides import Overrides
from .recording.columns import TABLES
from .recording.recorder import Recorder
from .scenario import Scenario, load
from .streams import Streams

REVISIONS = 2  # times that January's forecast is made again with the effort that it led to


class FisheryModel(mesa.Model):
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
        rng: int | None = None,
        **keywords: int | None,
    ) -> None:
        # Mesa 3.5's batch_run overwrites any parameter that the signature calls `seed`, even one that it is to vary.
        seed = keywords.pop("seed", rng)
        if keywords:
            raise TypeError(f"FisheryModel() got an unexpected keyword argument {next(iter(keywords))!r}")
        scenario = load(scenario, overrides)
        fishery = self._stage = scenario.fishery
        self._stages, self._agent_ids = scenario.stages, itertools.count(1)
        self.settings, self.stock_names, self.replicate = fishery.settings, fishery.stock_names, replicate
        self.year = self.settings.start_year  # the next to be fished
        self._streams = Streams(self.settings.seed if seed is None else seed, replicate, self.stock_names)
        super().__init__(rng=int(self._streams.stream("mesa").integers(2**31)))

        self.population = Population(Biology(*(array.copy() for array in fishery.biology)), fishery.classes.numbers)
        self.fleet = fishery.fleet.copy()
        self._skill = self._draw_skill()
        self.fleet.catchability *= self._skill
        self.fish_prices = FishPrices(fishery.flexibility.copy(), fishery.base.landings)
        names = (self.stock_names, fishery.quota_names)
        self.manager = Manager(self, *names, fishery.policy.copy(), fishery.base.pattern, self.settings.management)
        self.manager.rules = dict(rules or {})
        self.market = QuotaMarket(self, self.settings.market)
        self.vessels = self._launch(vessel_classes or {})
        own = (vessel for vessel in self.vessels.values() if type(vessel).choose_effort is not Vessel.choose_effort)
        self._own_vessels = {vessel.row: vessel for vessel in own}

        # The year under way or last fished
        self.quotas: Quotas | None = None
        self.skippers: Skippers | None = None
        self.catches: Catches | None = None
        self.accounts: Accounts | None = None
        self.limits: Ints | None = None
        self._follows_catch = any(
            s.settings.regime.allocation == "last_catch" for s in (fishery, *self._stages.values())
        )
        self._lease_prices: dict[tuple[str, str], float] = {}
        self._pressure, self._last_f = fishery.base.pressure, np.zeros(len(self.stock_names))
        self._last_yields: Floats | None = None
        self.recorder = Recorder(fishery, tables)
        self.datacollector = self._collector()

    def step(self) -> None:
        """Simulate a year."""
        self._apply_events()
        quotas = self._set_and_allocate_tacs()
        skippers, catches = self._begin_year(quotas)
        for season in range(self.settings.seasons):
            floors = self._form_expectations_and_find_prices(skippers, season)
            self._make_trades(skippers, floors, season)
            self._fish_within_quota(skippers, catches, season)
        self._move_fish_prices(catches)
        self._settle_accounts(skippers, catches)
        self._record_year()
        self._turn_year(catches)

    def table(self, name: str) -> pd.DataFrame:
        """Return one of the result tables, for the years fished so far."""
        return self.recorder.frame(name, self.replicate)

    def register_agent(self, agent: mesa.Agent) -> None:
        # Mesa 3.3 counts agents in a dictionary keyed by model, which would keep every model alive.
        if (counters := getattr(mesa.Agent, "_ids", None)) is not None:
            counters.pop(self, None)
            agent.unique_id = next(self._agent_ids)
        super().register_agent(agent)

    def _apply_events(self) -> None:
        if (stage := self._stages.get(self.year)) is None:
            return
        live = parameters(self.population.biology, self.fleet, self.manager.policy, self.fish_prices.flexibility)
        before, after = (parameters(s.biology, s.fleet, s.policy, s.flexibility) for s in (self._stage, stage))
        carry_over(live, before, after, self._skill)
        self._stage, self.settings = stage, stage.settings
        self.manager.settings, self.market.settings = stage.settings.management, stage.settings.market

    def _set_and_allocate_tacs(self) -> Quotas:
        manager, settings = self.manager, self.settings
        for name in manager.rules:
            if name not in self.stock_names:
                raise InputError(f'rules: there is no stock "{name}".{suggest(name, self.stock_names)}')
        manager.observe(self.population)
        if self.year < settings.first_managed_year:
            manager.suspend_tacs(self.population)
        else:
            blurred = np.array([settings.management.observation_cv > 0] * len(self.stock_names))
            draws = self._streams.for_stocks("assessment", self._years_fished, blurred)
            manager.set_tacs(self.population, self.year, self._last_f, draws)
        followed = self.catches if settings.regime.allocation == "last_catch" else None
        return manager.allocate(self.fleet, None if followed is None else followed.by_activity)

    def _begin_year(self, quotas: Quotas) -> tuple[Skippers, Catches]:
        fleet, settings = self.fleet, self.settings
        fleet.effort = np.zeros(len(fleet.effort))
        self.quotas = quotas
        self.skippers = Skippers(
            fleet, quotas, settings.behaviour, settings.regime.trade, self._is_observed, self._own_vessels,
            self._lease_prices,
        )  # fmt: skip
        self.catches = Catches(fleet, settings.seasons, self._pressure.shape[1], len(quotas.names), self._follows_catch)
        self.recorder.begin_year(self.year, self.population)
        return self.skippers, self.catches

    def _form_expectations_and_find_prices(self, skippers: Skippers, season: int) -> list[Floor]:
        """Catch rates depend on everybody's effort. January's forecast starts from last year's, and is revised."""
        settings, floors = self.settings, None
        heeded = None if self._last_yields is None else heeded_stocks(self.fleet, skippers.quotas, self.population)
        forecast = self.population.forecast(season, self._pressure[season:], heeded)
        remembered = over_seasons(forecast) if self._last_yields is None else self._last_yields
        price_level, crew_shares_costs = self.fish_prices.expected, settings.accounts.crew_system == "return"
        discards_earn = settings.behaviour.discards_earn and settings.regime.trade == "none"
        for revisions_left in range(REVISIONS * (season == 0 and not self._is_observed), -1, -1):
            outlook = Outlook(
                self.fleet,
                skippers.quotas,
                season,
                forecast,
                remembered,
                price_level,
                crew_shares_costs,
                discards_earn,
                skippers.trading,
            )
            skippers.expect(outlook)
            floors = skippers.open_floors() if floors is None else floors
            for floor in floors:
                self.market.find_prices(floor)
            skippers.hear(floors)
            if revisions_left:
                self._pressure = skippers.foresee(self._pressure)
                earlier, forecast = forecast, self.population.forecast(season, self._pressure, heeded)
                if not has_moved(forecast, earlier):
                    break
        return floors or []

    def _make_trades(self, skippers: Skippers, floors: list[Floor], season: int) -> None:
        quotas = skippers.quotas
        for floor in floors:
            outcome = self.market.make_trades(floor, quotas.left, quotas.leased)
            skippers.pay(outcome)
            self.recorder.market(season, quotas, outcome)
            if season == 0:
                self._lease_prices |= {(floor.name, name): floor.prices[k] for k, name in enumerate(quotas.names)}
            if 0 < outcome.uncleared == self.recorder.uncleared:  # the first in this run
                name = quotas.names[int(np.argmin(outcome.cleared))]
                message = (
                    f'The lease market for "{name}" did not clear in {self.year}. See `cleared` in the market table.'
                )
                warnings.warn(message, MarketWarning, stacklevel=2)

    def _fish_within_quota(self, skippers: Skippers, catches: Catches, season: int) -> None:
        vessels, key = self.fleet.vessels, (self._years_fished, season)
        draws, luck = np.zeros(0), None
        if skippers.draw_lots:
            draws = self._streams.stream("choices", *key).random(len(vessels))
        if np.count_nonzero(self.population.biology.stocks["catch_cv"]):
            luck = self._streams.stream("catches", *key).standard_normal(self.fleet.holdings.shape)
        effort = skippers.set_out(draws)
        catches.fish(self.population, skippers.outlook, effort, skippers.plans.kept, skippers.lease_prices, luck)
        self.recorder.season(season, effort, skippers.quotas)

    def _move_fish_prices(self, catches: Catches) -> None:
        self.fish_prices.respond(catches.by_stock[:, LANDINGS] + self.population.other_landings(), self.settings.prices)

    def _settle_accounts(self, skippers: Skippers, catches: Catches) -> None:
        self.accounts = settle(
            self.fleet, catches, skippers.quotas, self.fish_prices.paid, skippers.lease_income, self.settings.accounts
        )
        if np.count_nonzero(finite := np.isfinite(self.accounts.profit)) < len(finite):
            name = self.fleet.names[int(finite.argmin())]
            raise RunError(f'The profit of vessel "{name}" is not a number in {self.year}. Check what was set on it.')
        self.limits = skippers.limits(self.accounts.effort)
        self.fleet.choked = self.limits >= 0

    def _record_year(self) -> None:
        self._last_f = self.population.mean_mortality()
        self.recorder.end_year(self, self._stage, self._last_f)
        self.datacollector.collect(self)

    def _turn_year(self, catches: Catches) -> None:
        """Vessels remember the year, and stocks age and recruit."""
        self.fleet.last_effort, self._pressure = self.fleet.effort, catches.pressure
        self._last_yields = over_seasons(catches.yields)
        noisy = self.population.biology.stocks["recruitment_sd"] > 0
        self.population.new_year(self._streams.for_stocks("recruitment", self._years_fished, noisy))
        self.year += 1
        self.running = self._years_fished < self.settings.years

    @property
    def _years_fished(self) -> int:
        return self.year - self.settings.start_year

    @property
    def _is_observed(self) -> bool:
        return self._years_fished < self.settings.observed_years

    def _draw_skill(self) -> Floats:
        """Return a multiplier on catchability for each vessel and stock, cut off at 0 and 2 to keep its mean at 1."""
        if not (cv := self.settings.fleet.catchability_cv):
            return np.ones((1, 1))
        draws = [
            self._streams.stream(f"skill {name}").standard_normal(len(self.fleet.names)) for name in self.stock_names
        ]
        return self.fleet.by_activity(np.clip(1.0 + cv * np.array(draws).T, 0.0, 2.0))

    def _launch(self, classes: Mapping[str, type[Vessel]]) -> dict[str, Vessel]:
        fleet, known = self.fleet, [*self.fleet.fleet_names, *self.fleet.names]
        for name in classes.keys() - set(known):
            raise InputError(f'vessel_classes: there is no vessel or fleet "{name}".{suggest(name, known)}')
        by_fleet = [classes.get(name, Vessel) for name in fleet.fleet_names]
        rows = enumerate(zip(fleet.names, fleet.vessels["fleet"].tolist(), strict=True))
        return {name: classes.get(name, by_fleet[code])(self, row) for row, (name, code) in rows}

    def _collector(self) -> mesa.DataCollector:
        return mesa.DataCollector({name: partial(_total, name) for name in self.recorder.totals})


def _total(name: str, model: FisheryModel) -> float:
    return model.recorder.totals[name]
