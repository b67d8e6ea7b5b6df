"""All the vessels, acting together through the year: each verb here is done by every behaviour for its own."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Records
from ..errors import RunError
from ..market.fish_prices import FishPrices
from ..market.floor import Floor
from ..market.trades import TRADE, OrderBook
from ..stocks.population import Population
from .accounts import ACCOUNT, AccountSettings, enter_landings, settle
from .behaviours.behaviour import Behaviour, Origins
from .behaviours.catalogue import BEHAVIOURS, BehaviourSettings, behaviours_in
from .behaviours.custom import Custom
from .behaviours.plans import UNDECIDED, Plans
from .catch_rates import CatchRates
from .catches import Catches
from .expectations import Day, Expectations, average_yields
from .fishing import Fishing
from .fleet import Fleet
from .limits import Limits
from .management.quotas import Quotas
from .traders import Traders

REVISIONS = 2  # times that January's forecast is made again with the effort that it led to
_NO_DRAWS = np.zeros(0)


class Rules(NamedTuple):
    """The settings under which vessels fish."""

    behaviour: BehaviourSettings
    accounts: AccountSettings
    trade: str


class Fishers:
    """Their working arrays last until the quotas' terms, the rules or the vessels change."""

    plans: Plans
    catches: Catches
    fishing: Fishing
    book: OrderBook
    limits: Limits

    def __init__(
        self, fleet: Fleet, population: Population, fish_prices: FishPrices, origins: Origins, rules: Rules
    ) -> None:
        if any(behaviour.repeats_base_year for behaviour in behaviours_in(fleet)):
            origins = Origins(origins.fleet, origins.base_year.as_fished_with_skill(fleet, population))
        self.fleet, self.origins, self.rules, self.fish_prices = fleet, origins, rules, fish_prices
        self.own_vessels: Mapping[int, Any] = {}  # by row: those whose class overrides `choose_effort`
        self.custom: dict[int, Custom] = {}
        self.quotas: Quotas | None = None
        self.groups: list[Traders] = []  # one for each floor, whether or not it trades
        self.traders: list[Traders] = []  # those that do
        self.accounts: Records = np.zeros(len(fleet.vessels), ACCOUNT)
        self.has_fished = False

        pressure = origins.base_year.pressure.copy()
        self.expectations = Expectations(population=population, pressure=pressure, price_level=fish_prices.expected)
        self.expectations.with_zeros(season=len(pressure), pattern=pressure.shape[1])
        self._every_stock = np.arange(len(population.other_scale))
        self._last_prices: dict[tuple[str, str], float] = {}  # by floor and quota, for when floors are laid out anew

    def adopt(self, rules: Rules) -> None:
        """Fish by the rules that an event leaves, and look at the fleet afresh."""
        self.rules, self.fleet.membership_changed = rules, True

    def last_catch(self) -> Floats | None:
        """Return last year's catch (activity, stock) that was of a size to land, if there was a last year."""
        return self.catches.landable_by_activity() if self.has_fished else None

    def begin_year(self, quotas: Quotas, is_observed: bool) -> None:
        """Take up the year's quotas. In an observed year, vessels decide nothing and replay their base-year days."""
        self._is_observed, fleet = is_observed, self.fleet
        if quotas is not self.quotas or fleet.membership_changed:
            self._organise(quotas)
        elif fleet.catchability_is_editable:
            self._read_catch_rates()
        self.catches.begin_year()
        self.book.lease_income.fill(0.0)
        self.book.investor_income = 0.0
        investors = self._investors_quota_by_vessel() if self.rules.trade == "within_fleet" else None
        for traders in self.traders:
            traders.begin_year(investors)
        for behaviour, _ in self._deciders:
            behaviour.begin_year()

    def form_expectations(self, season: int) -> None:
        """Forecast catch rates under last year's fishing, or later in the year under January's plans."""
        expectations = self.expectations
        self._forecast_stocks = self._heeded_stocks if self.has_fished else self._every_stock
        expectations.forecast(self._forecast_stocks, season)
        if not self.has_fished:
            expectations.last_yields[:] = expectations.mean_yields
        self._revisions_left = REVISIONS if season == 0 and not self._is_observed else 0
        if not self._is_observed:
            self.plans.commitment.fill(UNDECIDED)
            self.plans.any_marginal = False
            self._value_days(earnings_too=True)
        self.book.trades = 0
        for traders in self.traders:
            traders.open_floor()

    def revise_expectations(self) -> bool:
        """Forecast again under the effort now planned, and return whether vessels must plan again."""
        if not self._revisions_left:
            return False
        self._revisions_left -= 1
        for behaviour, prices in self._deciders:
            behaviour.announce_effort(prices)
        if moved := self.expectations.revise(self._forecast_stocks):
            self._value_days(earnings_too=self._any_knows_stocks)
        return moved

    def fish(self, random: Callable[[str], np.random.Generator]) -> None:
        """Fish the season within the quota held. `random` gives the season's stream of draws for a purpose."""
        season, fishing = self.expectations.season, self.fishing
        if self._is_observed:
            days = self.fleet.activities["base_effort"] * self.fleet.for_each_activity(self.fleet.vessels["active"])
            self.plans.season_effort[:] = days / len(fishing.pressure)
        else:
            self._set_sail(random("choices").random(len(self.accounts)) if self._any_draws_lots else _NO_DRAWS)
        if self._catches_vary:
            fishing.apply_luck(season, random("catches").standard_normal(self.fleet.holdings.shape))
        fishing.stop_at_bans(season)
        fishing.exert_pressure(season)
        fishing.population.fish(season, fishing.pressure[season], fishing.yields[season])
        fishing.land(season)

    def settle_accounts(self, year: int) -> None:
        fleet, settings, accounts = self.fleet, self.rules.accounts, self.accounts
        enter_landings(accounts, self.catches, self.fish_prices.paid, self.book.lease_income)
        if not settle(accounts, fleet, settings.crew_system == "return", settings.days_per_fte):
            name = fleet.names[int(np.isfinite(accounts["profit"]).argmin())]
            raise RunError(f'The profit of vessel "{name}" is not a number in {year}. Check what was set on it.')
        for behaviour, _ in self._deciders:
            behaviour.enter_implicit_costs(accounts)
            self.limits.most_days.put(behaviour.vessels, 0.0 if self._is_observed else behaviour.most_days())
        self.limits.enter(accounts)

    def remember_year(self) -> None:
        self.fleet.last_effort[:], self.expectations.pressure[:] = self.fleet.effort, self.fishing.pressure
        average_yields(self.fishing.yields, self.expectations.last_yields)
        self.has_fished = True

    def _value_days(self, earnings_too: bool) -> None:
        """A revised forecast changes what vessels need, but not the earnings of those who go by last year's rates."""
        day = self.plans.day
        if earnings_too:
            day.fish_price.fill(0.0)
            for behaviour, _ in self._deciders:
                behaviour.value_days(behaviour.vessels, day, behaviour.believed_yields())
        day.find_needs(self.active, self.expectations.mean_yields)
        for behaviour, prices in self._deciders if earnings_too else ():
            behaviour.expect(prices)

    def _set_sail(self, draws: Floats) -> None:
        plans, is_january = self.plans, self.expectations.season == 0
        if is_january:
            commitments = plans.commitment.copy()
            plans.commitment.fill(UNDECIDED)
            for behaviour, _ in self._deciders:
                behaviour.plan_with_free_quota(self._no_prices)
            self.limits.note_free_plans()
            plans.commitment[:] = commitments
        for behaviour, prices in self._deciders:
            behaviour.set_sail(prices, draws)
        self.limits.note_prices()
        if is_january:
            self.opening_shadow_prices[:] = plans.shadow_prices

    def _organise(self, quotas: Quotas) -> None:
        """Lay out the working arrays, the floors and the behaviours."""
        fleet, expectations, rules = self.fleet, self.expectations, self.rules
        for traders in self.traders:
            self._last_prices |= {
                (traders.floor.name, name): price
                for name, price in zip(traders.quota_names, traders.opening_prices.tolist(), strict=True)
            }
        seasons, patterns = expectations.pressure.shape
        sizes = {"vessel": len(fleet.vessels), "activity": len(fleet.activities), "quota": len(quotas.names)}
        sizes |= {"stock": len(self._every_stock), "season": seasons, "pattern": patterns, "rate": 0}
        shared, rates = {"fleet": fleet, "quotas": quotas}, CatchRates()
        day = Day(**shared, rates=rates, expectations=expectations).with_zeros(**sizes)
        day.crew_shares_costs = rules.accounts.crew_system == "return"
        day.discards_earn = rules.behaviour.discards_earn and rules.trade == "none"
        trading = rules.trade != "none" and bool(quotas.names)
        plans = self.plans = Plans(**shared, day=day, expectations=expectations, trading=trading).with_zeros(**sizes)
        plans.share_kept.fill(1.0)
        self.catches = Catches(**shared, rates=rates).with_zeros(**sizes)
        self.fishing = Fishing(population=expectations.population, plans=plans, catches=self.catches).with_zeros(
            **sizes
        )
        self.limits = Limits(plans=plans).with_zeros(**sizes)
        ledger = np.empty((len(fleet.vessels) + len(fleet.fleet_names)) * len(quotas.names) * trading, TRADE)
        self.book = OrderBook(leased=quotas.leased, priority=plans.profit_a_day, ledger=ledger).with_zeros(**sizes)
        self.opening_shadow_prices = np.zeros(plans.shadow_prices.shape)
        self.quotas, self._no_prices, fleet.membership_changed = quotas, np.zeros(len(quotas.names)), False
        self._form_groups()
        self._read_catch_rates()

    def _form_groups(self) -> None:
        fleet, plans, active = self.fleet, self.plans, self.fleet.vessels["active"]
        self.active, self.custom, self.groups = active.nonzero()[0], {}, []
        kinds = behaviours_in(fleet)
        blanks = {BEHAVIOURS.index(kind): kind(plans, self.rules.behaviour, self.origins) for kind in kinds}
        floors = {"all": np.arange(len(active))}
        if self.rules.trade == "within_fleet":
            floors = {
                name: np.flatnonzero(fleet.vessels["fleet"] == code) for code, name in enumerate(fleet.fleet_names)
            }
        for name, members in floors.items():
            if len(vessels := members[active[members]]):
                floor = Floor(name, vessels, len(plans.quotas.names))
                self.groups.append(Traders(floor, self._behaviours(vessels, blanks), plans, self.book, members))
                self.groups[-1].opening_prices[:] = [
                    self._last_prices.get((name, quota), 0.0) for quota in plans.quotas.names
                ]
        self.traders = self.groups if plans.trading else []
        self._deciders = [(behaviour, each.floor.prices) for each in self.groups for behaviour in each.behaviours]

        # If all go by last year's catch rates, a forecast serves only for their need of quota and for their luck.
        varies = self.expectations.population.biology.stocks["catch_cv"] > 0.0
        self._any_knows_stocks, self._catches_vary = any(kind.knows_stocks for kind in kinds), bool(varies.any())
        self._heeded_stocks = np.flatnonzero((plans.quotas.of_stock >= 0) | varies | self._any_knows_stocks)
        self._any_draws_lots = any(behaviour.draws_lots for behaviour, _ in self._deciders)

    def _behaviours(self, vessels: Ints, blanks: Mapping[int, Behaviour]) -> list[Behaviour]:
        codes, behaviours = self.fleet.vessels["behaviour"], []
        if self.own_vessels:
            is_own = np.isin(vessels, list(self.own_vessels))
            for row in vessels[is_own].tolist():
                self.custom[row] = Custom(
                    self.own_vessels[row], blanks[codes[row]].for_vessels(np.array([row], np.int64))
                )
                behaviours.append(self.custom[row])
            vessels = vessels[~is_own]
        groups = {code: vessels[codes[vessels] == code] for code in blanks}
        return behaviours + [blanks[code].for_vessels(group) for code, group in groups.items() if len(group)]

    def _read_catch_rates(self) -> None:
        catches, rates = self.catches, self.catches.rates
        rates.read(self.fleet, catches.quotas.of_stock)
        if len(catches.landings) != len(rates.stock):
            catches.landings, catches.discards, catches.over_quota_discards, catches.value = np.empty(
                (4, len(rates.stock))
            )
        self.fishing.catchability = rates.catchability.copy() if self._catches_vary else rates.catchability

    def _investors_quota_by_vessel(self) -> Floats:
        """Investors split their quota among fleets as the vessels' own is split, or equally if vessels have none."""
        quotas = self.plans.quotas
        weight = quotas.shares @ quotas.covers
        weight = np.where(weight.sum(axis=0) > 0.0, weight, 1.0)
        return quotas.unallocated * weight / weight.sum(axis=0)
