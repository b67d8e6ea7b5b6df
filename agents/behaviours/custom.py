"""Vessels whose effort comes from a user's Python method."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Records
from ...errors import RunError
from ...market.floor import COLDEST, Call
from ..expectations import DayAtSea
from .behaviour import Behaviour
from .market_of_one import earnings_of_plan, find_own_prices, open_own_market, own_floor
from .plans import UNDECIDED

NUDGE = 1e-8  # of the fish price, by which the slope of a vessel's demand is felt


class Custom(Behaviour):
    """One such vessel. It keeps the behaviour that it would otherwise have, for `super().choose_effort`."""

    compiles_search = is_compiled = False

    def __init__(self, vessel: Any, built_in: Behaviour) -> None:
        self.__setstate__({name: getattr(built_in, name) for name in Behaviour._fields})
        self.vessel, self.built_in, self.demand_jumps = vessel, built_in, True
        self.heeds_risk, self.why_no_balancing = built_in.heeds_risk, built_in.why_no_balancing  # pyright: ignore
        self.may_waver = built_in.may_waver  # pyright: ignore
        self._own, self._floor = self.fleet.rows_of(vessel.row), own_floor(self.plans)
        self._built_in_rule: Callable[[Floats], None] = self._built_in_choice  # for the question that is now being put

    def built_in_effort(self, prices: Floats) -> Floats:
        """Return the days in each metier that the built-in behaviour would choose."""
        self._built_in_rule(prices)
        return self.plans.effort[self._own]

    def margins(self, prices: Floats) -> Floats:
        day, own = self.day, self._own
        return day.earnings[own] - (day.believed_catch[own] * np.minimum(prices, day.ceiling[own])).sum(axis=1)

    def begin_year(self) -> None:
        self.built_in.begin_year()

    def value_days(self, vessels: Ints, day: DayAtSea, yields: Floats) -> None:
        self.built_in.value_days(vessels, day, yields)

    def believed_yields(self) -> Floats:
        return self.built_in.believed_yields()

    def expect(self, prices: Floats) -> None:
        self.built_in.expect(prices)

    def most_days(self) -> Floats:
        return self.built_in.most_days()

    def enter_implicit_costs(self, accounts: Records) -> None:
        self.built_in.enter_implicit_costs(accounts)

    def averaging_days(self, v: int) -> float:
        return self.built_in.averaging_days(v)

    def plan_vessel(self, v: int, prices: Floats, temperature: float) -> None:
        self.plan(prices, temperature)

    def plan(self, prices: Floats, temperature: float) -> None:
        self._built_in_rule = partial(self.built_in.plan, temperature=temperature)
        self._built_in_rule(prices)  # for its priority in trades
        usual = self.plans.effort[self._own].sum()
        self.plans.effort[self._own] = effort = self._ask(prices)
        if not math.isclose(effort.sum(), usual):  # It has decided for itself, so it is on no margin of sailing.
            self.plans.sailing[self.vessel.row] = float(effort.any())

    def add_demand(self, vessels: Ints, call: Call) -> None:
        self._built_in_rule, prices = partial(self.built_in.plan, temperature=call.temperature), call.prices
        nudges = np.diag(NUDGE * np.maximum(np.maximum(self.day.fish_price, prices), 1.0))
        nudged = np.array([self._ask(prices + nudge) for nudge in nudges]).reshape(len(prices), -1)
        self.plans.effort[self._own] = effort = self._ask(prices)
        self.plans.slope[self._own] = (nudged - effort).T / nudges.diagonal()
        self.plans.add_demand(self.vessels, self.day.forecast_catch, call)

    def plan_with_free_quota(self, zeros: Floats) -> None:
        self._built_in_rule = self.built_in.plan_with_free_quota
        self.plans.effort[self._own] = self._ask(zeros)

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        if self.plans.trading:  # It must give the answer that it leased for, and not one cut down to that lease.
            self.plan(prices, COLDEST)
        elif self.vessel.sees_shadow_prices and len(prices):
            self._plan_at_own_prices()
        else:
            self._built_in_rule = partial(self._built_in_choice, heed_bans=heed_bans)
            self._built_in_rule(prices)  # for its `shadow_prices`
            self.plans.share_kept[self._own] = 1.0
            self.plans.effort[self._own] = self._ask(prices)

    def _built_in_choice(self, prices: Floats, heed_bans: bool = False) -> None:
        """The built-in behaviour plans around its quota, at its own prices or at higher ones that it is given."""
        if prices.any() and not self.as_published:
            Behaviour.choose(self.built_in, np.maximum(prices, self.plans.prices[self.vessel.row]), heed_bans)
        else:
            self.built_in.choose(prices, heed_bans)

    def _plan_at_own_prices(self) -> None:
        """Be a market of one. The built-in behaviour answers as if sure to sail, unless that turns out not to pay."""
        plans, v = self.plans, self.vessel.row
        plans.commitment[v] = 1.0
        open_own_market(self._floor, plans, v)
        find_own_prices(self._floor, self, plans.prices[v])
        plans.shadow_prices[v] = plans.prices[v]
        self.plan(plans.prices[v], COLDEST)
        if earnings_of_plan(plans, v, self.averaging_days(v)) <= plans.avoidable_costs(v):
            plans.commitment[v] = 0.0
            self.plan(plans.prices[v], COLDEST)
        plans.commitment[v] = UNDECIDED

    def _ask(self, prices: Floats) -> Floats:
        vessel = self.vessel
        answer = vessel.choose_effort(dict(zip(self.quotas.names, prices.tolist(), strict=True)))
        try:
            if isinstance(answer, Mapping):
                metiers = vessel.metiers
                if set(answer) - set(metiers):
                    raise self._refusal(answer, f"Its metiers are {', '.join(metiers)}.")
                days = np.array([float(answer.get(metier, 0.0)) for metier in metiers])
            else:
                days = float(answer) * self.fleet.activities["habit"][self._own]
        except (TypeError, ValueError):
            raise self._refusal(answer, "Return days, or days by metier.") from None
        days = np.where(self.fleet.activities["closed"][self._own], 0.0, days)
        total, most = days.sum(), self.most_days()[0] * self.expectations.year_left
        if not math.isfinite(total) or days.min() < 0.0:
            raise self._refusal(answer, "Days must be finite and not negative.")
        return days if total <= most else days * (most / total)

    def _refusal(self, answer: object, why: str) -> RunError:
        kind, name = type(self.vessel).__name__, self.vessel.name
        return RunError(f'{kind}.choose_effort of vessel "{name}" returned {answer!r}. {why}')
