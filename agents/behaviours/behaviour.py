"""What every behaviour shares. To add one, subclass `Behaviour` in a file of its own and list it in `catalogue`."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field

from ...arrays import Floats, Ints, Records
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, Bidders, Call, TradingFloor
from ...market.settings import Section
from ...market.trades import OrderBook
from ..base_year import BaseYear
from ..expectations import DayAtSea, Expectations
from ..fleet import Fleet
from ..management.quotas import Quotas
from .plans import Plans

DAYS_A_YEAR = 365.0


class CommonSettings(Section):
    as_published: bool = Field(
        False,
        description="Decide by the papers' own rules, which put no price on quota that cannot be traded, and treat "
        "fixed costs otherwise than the accounts do.",
    )
    discards_earn: bool = Field(
        False, description="Without trade, over-quota discards still earn their price, as in Thebaud et al. (2017)."
    )


class ChoiceErrorSettings(CommonSettings):
    sigma: float = Field(
        0.0, ge=0, description="Size of logit choice errors: money a season for `dynamic`, money a day for `metier`."
    )


class Setup(NamedTuple):
    """What a behaviour is shown of a scenario as it is loaded."""

    fleet: Fleet
    vessels: Ints  # those that have the behaviour
    base_year: BaseYear
    policy: Records  # of each stock
    settings: Any  # all of the scenario's
    find_quotas: Callable[[str, list[str]], list[str]]  # the quotas that a setting names, as the scenario spells them


class Baseline(NamedTuple):
    """The fishery before any event or change."""

    fleet: Fleet  # It has no rows for newcomers: see `Fleet.with_newcomers_of`.
    base_year: BaseYear


class Behaviour(Bundle):
    """Decides for some vessels that share a trading floor.

    A subclass gives `plan_vessel` and `find_slopes`, and overrides whatever else it does in its own way. The kernels
    here are then compiled for it, and so is the market's search if it has a floor to itself.
    """

    name: ClassVar[str]
    Settings: ClassVar[type[CommonSettings]] = CommonSettings
    must_be_positive: ClassVar[dict[str, str]] = {}  # columns of vessels.csv, or `base_days`, each with the reason
    has_no_capacity: ClassVar[bool] = False  # unless one is given
    knows_stocks: ClassVar[bool] = True  # or else goes by last year's catch rates
    needs_random_draws: ClassVar[bool] = False  # whether its choices need random draws
    keeps_mix: ClassVar[bool] = False  # whether a ban that stops one of its metiers stops them all
    boats_follow_effort: ClassVar[bool] = False  # whether it stands for a number of boats, with their fixed costs
    always_pays_in_port: ClassVar[bool] = False  # whatever `accounts.idle_vessels_pay` says
    compiles_search: ClassVar[bool] = True  # which needs the usual `add_demand`, and takes a few seconds
    demand_is_linear: ClassVar[bool] = False  # in prices, between its kinks
    is_compiled: ClassVar[bool] = True  # or else decides in Python
    why_no_balancing: ClassVar[str] = ""  # if it cannot plan with balancing rules
    heeds_risk: ClassVar[bool] = False  # whether it holds a margin of quota against luck
    may_waver: ClassVar[bool] = False  # between two plans that each bear out their own prices, as it is no optimiser
    repeats_base_year: ClassVar[bool] = False  # exactly, if nothing changes
    may_be_alike: ClassVar[bool] = False  # whether `plans_alike` can say which vessels need not each answer the market
    seconds_a_season: ClassVar[float] = 0.0  # the least that it takes, if that is far more than others take

    vessels: Annotated[Ints, "member"]
    fleet: Fleet
    quotas: Quotas
    expectations: Expectations
    day: DayAtSea
    plans: Plans
    as_published: bool
    demand_jumps: bool

    def __init__(self, plans: Plans, settings: Any, baseline: Baseline) -> None:
        self.plans, self.fleet, self.quotas, self.day = plans, plans.fleet, plans.quotas, plans.day
        self.expectations, self.settings = plans.expectations, settings
        self.as_published, self.demand_jumps = settings.as_published, True
        self.vessels, self._all_stop_fishing = np.zeros(0, np.int64), all(plans.quotas.stops_fishing.tolist())

    def for_vessels(self, vessels: Ints) -> Self:
        """Return the behaviour of some vessels, which shares its working arrays with this one."""
        return self.replace(vessels=vessels)

    @property
    def parts(self) -> list[Bundle]:
        """Its own bundles, whose arrays by vessel or activity get rows of zeros for newcomers."""
        return [self]

    def admit_newcomers(self, baseline: Baseline) -> None:
        """Work out whatever else it needs of them."""

    @property
    def compiled_bidders(self) -> Bidders | None:
        """Return what a compiled search calls on, if the behaviour has a floor to itself."""
        return self if self.compiles_search else None

    # When a scenario is loaded

    @classmethod
    def default_capacity(cls, base_days: Floats) -> Floats:
        return np.where(cls.has_no_capacity, np.inf, np.where(base_days > 0, base_days, DAYS_A_YEAR))

    @classmethod
    def unused_settings(cls, settings: Any) -> dict[str, str]:
        """Return those of its `Settings` that it ignores as the others stand, each with what would wake it."""
        return {}

    @classmethod
    def complete_settings(cls, setup: Setup) -> dict[str, Any]:
        """Return values for those of its settings that depend on the scenario."""
        return {}

    @classmethod
    def input_warnings(cls, setup: Setup) -> list[str]:
        """Return a warning for each thing that will not do what it seems to."""
        return []

    # Through the year

    def begin_year(self) -> None:
        """Forget what held only for last year."""

    def believed_yields(self) -> Floats:
        """Return the catch rates by which the vessels value a day: the forecast, or else last year's (B.11)."""
        return self.expectations.mean_yields if self.knows_stocks else self.expectations.last_yields

    def expect(self, prices: Floats) -> None:
        """Take in new expectations, once every day is valued. `prices` are the last lease prices known."""

    def bid(self, prices: Floats, book: OrderBook) -> None:
        """Enter in the book the quota that each vessel would hold at these lease prices."""
        self.plan(prices, COLDEST)
        self.plans.enter_bids(self.vessels, self.day.forecast_catch, prices, book)

    def bid_again(self, prices: Floats, book: OrderBook) -> None:
        """Bid at the same prices, now that the marginal vessels' commitments are settled."""
        self.bid(prices, book)

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        """Plan the rest of the year within the quota now held.

        Bans are enforced at sea, on the catch that is really made. A forecast must `heed_bans` here instead.
        """
        if not self.plans.trading:  # With trade, the plans on which the vessels bid still stand.
            self.plan(prices, COLDEST)
        if heed_bans or not (self.plans.trading and self._all_stop_fishing):
            self.keep_within_quota(prices, heed_bans)

    def add_planned_pressure(self, prices: Floats) -> None:
        """Add the fishing that the vessels are heading for to the pressure that is planned."""
        if self.plans.trading:
            self.plan(prices, COLDEST)
        else:
            self.choose(prices, True)
        self.plans.add_pressure(self.vessels)

    def plan_with_free_quota(self, zeros: Floats) -> None:
        """Plan as if quota cost nothing and had never run out."""
        self.plan(zeros, COLDEST)

    def set_sail(self, prices: Floats, draws: Floats) -> None:
        """Settle this season's days, given a uniform draw for each vessel if the behaviour draws lots."""
        self.choose(prices, False)
        self.plans.take_to_sea(self.vessels)

    def most_days(self) -> Floats:
        """Return the most days that each of the vessels could fish this year."""
        return self.fleet.vessels["capacity"][self.vessels]

    def enter_implicit_costs(self, accounts: Records) -> None:
        """Enter the costs that the vessels heed, but that their accounts do not show."""

    # Kernels

    @kernel
    def value_days(self, vessels: Ints, day: DayAtSea, yields: Floats) -> None:
        """Fill `day` with what the vessels would earn and catch at these `yields`."""
        for v in vessels:
            vessel_days = self.averaging_days(v)
            for a in self.fleet.activities_of(v):
                day.find_earnings(a, yields, self.metier_averaging_days(a), vessel_days)
                day.find_reservation_prices(a, yields)

    @kernel
    def plan(self, prices: Floats, temperature: float) -> None:
        """Plan the rest of the year, supposing that any amount of quota can be had at `prices`."""
        for v in self.vessels:
            self.plan_vessel(v, prices, temperature)

    @kernel
    def add_demand(self, vessels: Ints, call: Call) -> None:
        for v in vessels:
            count = 1.0 + float(self.plans.answers_for[v]) if call.is_to_all else 1.0
            if count > 0.0 and self.day.needs_quota[v]:
                self.plan_vessel(v, call.prices, call.temperature)
                responds = not call.is_probe and self.responds_to_prices(v)
                if responds:
                    self.find_slopes(v, call.prices, call.temperature)
                self.plans.add_vessel_demand(v, self.day.forecast_catch, call, responds, count)

    @kernel
    def add_pressure_after_search(self, floor: TradingFloor) -> None:
        """Those who answered have just planned at the floor's prices, unless its search ended on another call."""
        has_planned = floor.is_call_current()
        for v in self.vessels:
            if not (has_planned and self.day.needs_quota[v] and self.plans.answers_for[v] >= 0.0):
                self.plan_vessel(v, floor.prices, COLDEST)
        self.plans.add_pressure(self.vessels)

    @kernel
    def keep_within_quota(self, prices: Floats, heed_bans: bool) -> None:
        """Cut the plans made at `prices` where a quota would run out, and going on without it would not pay."""
        for v in self.vessels:
            self.cut_to_quota(v, prices, heed_bans)

    @subkernel
    def averaging_days(self, v: int) -> float:
        """Return the days a year over which the vessel averages its rising costs."""
        return self.fleet.vessels[v]["capacity"]

    @subkernel
    def metier_averaging_days(self, a: int) -> float:
        """Return the days a year over which it averages a metier's falling revenue from other species."""
        return self.fleet.last_effort[a]

    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        """Fill the vessel's `margin`, `effort` and `profit_a_day` in the plans."""
        raise NotImplementedError

    def plans_alike(self, v: int, w: int) -> bool:
        """Return whether two copies of a vessel, whose days at sea are alike, would plan alike at any prices."""
        raise NotImplementedError

    @subkernel
    def responds_to_prices(self, v: int) -> bool:
        """Return whether the plan just made might move with prices. Saying that it cannot only saves time."""
        return self.fleet.total(v, self.plans.effort) > 0.0

    def find_slopes(self, v: int, prices: Floats, temperature: float) -> None:
        """Fill the vessel's `slope` in the plans. It is called straight after `plan_vessel`."""
        raise NotImplementedError

    @subkernel
    def cut_to_quota(self, v: int, prices: Floats, heed_bans: bool) -> None:
        self.plans.stop_where_quota_ends(v, prices, heed_bans)
