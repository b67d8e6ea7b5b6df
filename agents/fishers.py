"""All the vessels, acting together through the year: each verb here is done by every behaviour for its own."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..arrays import Floats, Records
from ..errors import RunError
from ..market.fish_prices import FishPrices
from ..stocks.population import Population
from .accounts import ACCOUNT
from .balancing.balances import Balances
from .balancing.ledger import BalancingBooks, has_balancing_rules, has_friction
from .behaviours.behaviour import Baseline
from .behaviours.catalogue import behaviours_in
from .behaviours.like_vessels import find_like_vessels
from .behaviours.plans import UNDECIDED
from .catch_rates import Catchabilities
from .catches import Catches
from .expectations import Expectations
from .fleet import Fleet
from .groups import DecisionGroups
from .management.quotas import Quotas
from .traders import Traders
from .workspace import Rules, Workspace

REVISIONS = 2  # times that January's forecast is made again with the effort that it led to
_NO_DRAWS = np.zeros(0)


class Fishers:
    work: Workspace
    groups: DecisionGroups

    def __init__(
        self, fleet: Fleet, population: Population, fish_prices: FishPrices, baseline: Baseline, rules: Rules
    ) -> None:
        if baseline.base_year.skill is not None and any(kind.repeats_base_year for kind in behaviours_in(fleet)):
            baseline = Baseline(baseline.fleet, baseline.base_year.as_fished_with_skill(fleet, population))
        self.fleet, self.baseline, self.rules, self.fish_prices = fleet, baseline, rules, fish_prices
        self.own_vessels: Mapping[int, Any] = {}  # by row: those whose class overrides `choose_effort`
        self.quotas: Quotas | None = None
        self.traders: list[Traders] = []  # on each floor where quota is leased
        self.accounts: Records = np.zeros(len(fleet.vessels), ACCOUNT)
        self.has_fished = self._rules_changed = False

        pressure = baseline.base_year.pressure.copy()
        self.expectations = Expectations(population=population, pressure=pressure, price_level=fish_prices.expected)
        self.expectations.with_zeros(season=len(pressure), pattern=pressure.shape[1])
        self._balances: Balances | None = None
        self._last_prices: dict[tuple[str, str], float] = {}  # by floor and quota, for when floors are laid out anew

    def apply_event(self, rules: Rules) -> None:
        """Fish by the rules that an event leaves, and look at the fleet afresh."""
        self.rules, self._rules_changed = rules, True

    def last_catch(self) -> Floats | None:
        """Return last year's catch (activity, stock) that was of a size to land, if there was a last year."""
        return self.work.catches.landable_by_activity() if self.has_fished else None

    def begin_year(self, quotas: Quotas, is_observed: bool) -> None:
        """Take up the year's quotas. In an observed year, vessels decide nothing and replay their base-year days."""
        self._is_observed, fleet = is_observed, self.fleet
        if quotas is not self.quotas or self._rules_changed or (fleet.membership_changed and self.work.ledger):
            self._organise(quotas)
        else:
            if fleet.catchability_is_editable:
                self.work.read_catchabilities(self.work.catches)
            if fleet.membership_changed:
                self.work.plans.drop_departed()
                self.groups.regroup(self.baseline)
        self.traders, self._rules_changed, fleet.membership_changed = self.groups.traders, False, False
        self.work.clear_last_year()
        if ledger := self.work.ledger:
            ledger.begin_year(self.rules.discount_rate)
        self.groups.begin_year()

    def form_expectations(self, season: int) -> None:
        """Forecast catch rates under last year's fishing, or later in the year under January's plans."""
        expectations, plans = self.expectations, self.work.plans
        self._forecast_stocks = self.groups.heeded_stocks if self.has_fished else np.arange(self.fleet.prices.shape[1])
        expectations.forecast(self._forecast_stocks, season)
        if not self.has_fished:
            expectations.last_yields[:] = expectations.mean_yields
        self._revisions_left = REVISIONS if season == 0 and not self._is_observed else 0
        if plans.any_marginal:
            plans.commitment.fill(UNDECIDED)
            plans.any_marginal = False
        if not self._is_observed:
            self._value_days(earnings_too=True)
        for traders in self.traders:
            traders.open_market()

    def revise_expectations(self) -> bool:
        """Forecast again under the effort now planned, and return whether vessels must plan again."""
        if self._revisions_left:
            self._revisions_left -= 1
            for traders in self.traders:
                traders.add_planned_pressure()
            for behaviour, prices in () if self.traders else self.groups.deciders:
                behaviour.add_planned_pressure(prices)
            if self.expectations.revise(self._forecast_stocks):
                self._value_days(earnings_too=self.groups.any_knows_stocks)
                return True
        if self.expectations.season == 0 and not self._is_observed:
            self._imagine_free_quota()
        return False

    def fish(self, random: Callable[[str], np.random.Generator]) -> None:
        """Fish the season within the quota held. `random` gives the season's stream of draws for a purpose."""
        work, fleet = self.work, self.fleet
        if self._is_observed:
            days = fleet.activities["base_effort"] * fleet.for_each_activity(fleet.vessels["active"])
            work.plans.season_effort[:] = days / len(work.fishing.pressure)
        else:
            draws = random("choices").random(len(self.accounts)) if self.groups.any_needs_random_draws else _NO_DRAWS
            for behaviour, prices in self.groups.deciders:
                behaviour.set_sail(prices, draws)
        if work.ledger:
            work.ledger.record_prices_and_costs(work.book)
        if work.catches_vary:
            work.fishing.apply_luck(random("catches").standard_normal(fleet.holdings.shape))
        work.fish_season()

    def settle_accounts(self, year: int) -> None:
        work, deciders = self.work, self.groups.deciders
        for behaviour, _ in () if self._is_observed else deciders:
            work.limits.most_days[behaviour.vessels] = behaviour.most_days()
        if ledger := work.ledger:
            ledger.end_year(self.groups.active, self.fish_prices.smoothing)
        if not work.settle(self.fish_prices.paid):
            name = self.fleet.names[int(np.isfinite(self.accounts["profit"]).argmin())]
            raise RunError(f'The profit of vessel "{name}" is not a number in {year}. Check what was set on it.')
        if ledger:
            ledger.enter_costs(self.accounts)
        for behaviour, _ in deciders:
            behaviour.enter_implicit_costs(self.accounts)

    def remember_year(self) -> None:
        self.work.remember_year()
        self.has_fished = True

    def _value_days(self, earnings_too: bool) -> None:
        """A revised forecast changes what vessels need, but not the earnings of those who go by last year's rates."""
        day, deciders = self.work.plans.day, self.groups.deciders
        if earnings_too:
            day.fish_price.fill(0.0)
            for behaviour, _ in deciders:
                behaviour.value_days(behaviour.vessels, day, behaviour.believed_yields())
        day.forecast_quota_use(self.groups.active, self.expectations.mean_yields)
        for behaviour, prices in deciders if earnings_too else ():
            behaviour.expect(prices)
        for behaviour in self.groups.with_copies:
            find_like_vessels(behaviour)

    def _imagine_free_quota(self) -> None:
        for behaviour, _ in self.groups.deciders:
            behaviour.plan_with_free_quota(self.work.plans.no_prices)
        self.work.limits.note_free_plans()

    def _organise(self, quotas: Quotas) -> None:
        for traders in () if self.quotas is None else self.groups.all_traders:
            prices = zip(traders.quota_names, traders.opening_prices.tolist(), strict=True)
            self._last_prices |= {(traders.floor.name, name): price for name, price in prices}
        earlier = Catches(rates=Catchabilities()) if self.quotas is None else self.work.catches
        if self.quotas is not None:  # A large fleet has no room for the old arrays beside the new.
            del self.work, self.groups, self.traders
        self.work = Workspace(self.fleet, quotas, self.expectations, self.accounts, self.rules, earlier)
        self._open_balancing_books()
        self.groups = DecisionGroups(self.work, self.rules, self.baseline, self.own_vessels)
        self.quotas = quotas
        for traders in self.groups.all_traders:
            last_prices = (self._last_prices.get((traders.floor.name, name), 0.0) for name in quotas.names)
            traders.opening_prices[:] = list(last_prices)

    def _open_balancing_books(self) -> None:
        """Keep books while some balancing rule is in force, or anything is still banked or owed under one."""
        work, balances, ramp = self.work, self._balances, self.rules.regime.fee_ramp
        quotas, base_lease_prices = work.plans.quotas, self.baseline.base_year.lease_price
        if balances:
            quotas.carried[:] = quotas.leeway[:] = 0.0
        if not quotas.names:
            if balances:
                balances.banked[:] = 0.0
            return
        has_rules = has_balancing_rules(quotas, ramp) or has_friction(work.plans)
        keeps_books = has_rules or (balances is not None and balances.are_open)
        if keeps_books or (work.catches_vary and any(kind.heeds_risk for kind in behaviours_in(self.fleet))):
            self._balances = balances or Balances(len(base_lease_prices))
            work.ledger = BalancingBooks(work.plans, self._balances, ramp, keeps_books)
            self._balances.set_first_expected_prices(quotas, base_lease_prices)
