"""The vessels' working arrays, which last until the quotas' terms or the rules change."""

from typing import Annotated, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Records
from ..bundles import Bundle
from ..kernels import kernel
from ..market.trades import TRADE, OrderBook
from .accounts import ACCOUNT, AccountSettings, enter_landings, settle_vessels
from .balancing.ledger import BalancingBooks
from .behaviours.catalogue import BehaviourSettings
from .behaviours.plans import UNDECIDED, Plans
from .catches import Catches
from .expectations import DayAtSea, Expectations, average_yields
from .fishing import Fishing
from .fleet import Fleet
from .limits import BindingLimits
from .management.quotas import Quotas
from .management.settings import RegimeSettings


class Rules(NamedTuple):
    """The settings under which vessels fish."""

    behaviour: BehaviourSettings
    accounts: AccountSettings
    regime: RegimeSettings
    discount_rate: float

    @property
    def trade(self) -> str:
        return self.regime.trade


class Workspace(Bundle):
    plans: Plans
    book: OrderBook
    fishing: Fishing
    catches: Catches
    limits: BindingLimits
    accounts: Annotated[Records, ACCOUNT, "vessel"]
    days_per_fte: float
    opportunity_wage: float
    ledger: BalancingBooks | None = None  # if some vessel plans with balancing rules or catch risk

    def __init__(
        self,
        fleet: Fleet,
        quotas: Quotas,
        expectations: Expectations,
        accounts: Records,
        rules: Rules,
        earlier: Catches,
    ) -> None:
        seasons, patterns = expectations.pressure.shape
        vessels, stocks = fleet.holdings.shape
        count = len(quotas.names)
        sizes = {"vessel": vessels, "activity": len(fleet.activities), "quota": count, "stock": stocks, "rate": 0}
        sizes |= {"season": seasons, "pattern": patterns}
        rates, trading = earlier.rates, rules.trade != "none" and count > 0
        day = DayAtSea(fleet=fleet, rates=rates, quotas=quotas, expectations=expectations).with_zeros(**sizes)
        day.crew_shares_costs = rules.accounts.crew_system == "return"
        day.discards_earn = rules.behaviour.discards_earn and rules.trade == "none"
        plans = Plans(fleet=fleet, quotas=quotas, day=day, expectations=expectations, trading=trading).with_zeros(
            **sizes
        )
        plans.prices_are_capped = True
        plans.share_kept.fill(1.0)
        plans.commitment.fill(UNDECIDED)

        self.plans, self.accounts = plans, accounts
        ledger = np.empty(self._most_trades(vessels), TRADE)
        self.book = OrderBook(leased=quotas.leased, priority=plans.profit_a_day, ledger=ledger).with_zeros(**sizes)
        self.catches = Catches(fleet=fleet, rates=rates, quotas=quotas).with_zeros(**sizes)
        self.fishing = Fishing(population=expectations.population, plans=plans, catches=self.catches).with_zeros(
            **sizes
        )
        self.limits = BindingLimits(plans=plans).with_zeros(**sizes)
        self.days_per_fte, self.opportunity_wage = rules.accounts.days_per_fte, rules.accounts.opportunity_wage
        self.catches_vary = bool(np.count_nonzero(expectations.population.biology.stocks["catch_cv"]))
        self.read_catchabilities(earlier)

    @property
    def parts(self) -> list[Bundle]:
        """Those of its bundles, but for the fleet and the books of balancing, that have a row for each vessel."""
        plans, catches = self.plans, self.catches
        return [self, plans, plans.day, plans.quotas, self.book, self.fishing, catches, catches.rates, self.limits]

    def sizes_with_copies(self, models: Ints, activities: int) -> dict[str, int]:
        """Return the length of each of its own axes, with room for a copy of each of the vessels in `models`."""
        fleet, rates = self.plans.fleet, self.catches.rates
        return {
            "activity and one more": activities + 1,
            "rate": len(rates.stock) + rates.count(fleet, models),
            "trade": self._most_trades(len(fleet.vessels) + len(models)),
        }

    def _most_trades(self, vessels: int) -> int:
        return (vessels + len(self.plans.fleet.fleet_names)) * len(self.plans.no_prices) * self.plans.trading

    def read_catchabilities(self, earlier: Catches) -> None:
        catches, rates = self.catches, self.catches.rates
        rates.read(catches.fleet, catches.quotas.of_stock)
        catches.make_room(earlier)
        self.fishing.catchability = rates.catchability.copy() if self.catches_vary else rates.catchability

    @kernel
    def admit(self, models: Ints) -> None:
        """Fill the rows of the fleet's last vessels, which are copies of the `models`."""
        fleet, plans = self.plans.fleet, self.plans
        for place in range(len(models)):
            v = len(fleet.vessels) - len(models) + place
            shift = fleet.vessels[models[place]]["first_activity"] - fleet.vessels[v]["first_activity"]
            plans.commitment[v] = UNDECIDED
            for a in fleet.activities_of(v):
                self.catches.rates.copy_activity(a + shift, a)
                for k in range(len(plans.no_prices)):
                    plans.share_kept[a, k] = 1.0

    @kernel
    def clear_last_year(self) -> None:
        self.catches.clear()
        self.book.investor_income, self.book.trades = 0.0, 0
        for v in range(len(self.accounts)):
            self.book.lease_income[v] = 0.0

    @kernel
    def fish_season(self) -> None:
        self.limits.note_prices()
        self.fishing.fish_season()

    @kernel
    def settle(self, price_level: Floats) -> bool:
        """Draw up the accounts, say what limited each vessel, and return whether every profit is a number."""
        enter_landings(self.accounts, self.catches, price_level, self.book.lease_income)
        finite = settle_vessels(self.accounts, self.catches.fleet, self.plans.day.crew_shares_costs, self.days_per_fte)
        self.limits.record(self.accounts)
        return finite

    @kernel
    def remember_year(self) -> None:
        """Keep the year's days, fishing pressure and catch rates, by which next year's expectations begin."""
        fleet, expectations, fishing = self.plans.fleet, self.plans.expectations, self.fishing
        for a in range(len(fleet.effort)):
            fleet.last_effort[a] = fleet.effort[a]
        for t in range(len(fishing.pressure)):
            for g in range(fishing.pressure.shape[1]):
                expectations.pressure[t, g] = fishing.pressure[t, g]
        average_yields(fishing.yields, expectations.last_yields)
