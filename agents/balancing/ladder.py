"""The ladder: each way to cover a tonne has a price and a limit, and a vessel climbs it from the cheapest.

A vessel has its own price for each quota, which is that of the rung that it has reached. So the ladder is a supply
curve: the tonnes that it offers at each own price. Its steps are smoothed over the market's temperature.
"""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Ints, Records
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...stocks.biology import SPREAD, VALUED
from ..behaviours.plans import Plans
from ..fleet import owner_shares
from ..management.rules import POLICY
from .risk import margin_of_safety


class Ladder(Bundle):
    plans: Plans
    terms: Annotated[Records, POLICY, "quota"]
    step_width: Annotated[Floats, "fee step"]  # as a share of the quota held; the last step, with no end, is apart
    step_multiple: Annotated[Floats, "fee step"]

    worth_later: Annotated[Floats, "vessel", "quota"]  # next year's expected price, discounted
    carried_in: Annotated[Floats, "vessel", "quota"]  # tonnes banked last year
    fish_value: Annotated[Floats, "vessel", "quota"]  # what the owner loses by discarding a tonne
    usual_catch: Annotated[Floats, "vessel", "quota"]  # tonnes a year, roughly
    catch_cv: Annotated[Floats, "vessel", "quota"]  # over the rest of the year; zero if the vessel takes no heed
    uncovered_cost: Annotated[Floats, "vessel", "quota"]  # of a tonne that luck brings beyond the quota held

    def __init__(self, plans: Plans, fee_ramp: list[tuple[float, float]]) -> None:
        self.plans, self.terms = plans, plans.quotas.terms
        self.step_width = np.diff([0.0, *(excess for excess, _ in fee_ramp)])
        self.step_multiple = np.array([1.0, *(multiple for _, multiple in fee_ramp)])[:-1]
        self.with_zeros(vessel=len(plans.sailing), quota=len(plans.no_prices))

    @subkernel
    def held(self, v: int, k: int) -> float:
        return self.plans.quotas.unused(v, k) + self.plans.quotas.used[v, k]

    @subkernel
    def bank_limit(self, v: int, k: int) -> float:
        return self.terms[k]["carry_over"] * self.plans.quotas.allocated[v, k]

    @subkernel
    def loan_limit(self, v: int, k: int) -> float:
        return self.terms[k]["borrowing"] * self.plans.quotas.allocated[v, k]

    @subkernel
    def loan_price(self, v: int, k: int) -> float:
        return self.terms[k]["borrowing_penalty"] * self.worth_later[v, k]

    @subkernel
    def step_fee(self, k: int, step: int) -> float:
        return self.terms[k]["over_quota_fee"] * self.step_multiple[step]

    @subkernel
    def smoothing_band(self, k: int, rung: float, temperature: float) -> float:
        """Return the range of own prices over which a rung at the price `rung` is taken up."""
        return 2.0 * temperature * (rung + 0.02 * max(self.plans.day.fish_price[k], 1.0))

    @subkernel
    def share_used(self, k: int, price: float, rung: float, temperature: float) -> tuple[float, float]:
        """Return the share of a rung that is taken at an own `price`, and its slope."""
        if price <= rung:
            return 0.0, 0.0
        width = self.smoothing_band(k, rung, temperature)
        past = min((price - rung) / width, 1.0)
        return past * past * (3.0 - 2.0 * past), 6.0 * past * (1.0 - past) / width

    @subkernel
    def net_borrowing(self, v: int, k: int, price: float, temperature: float) -> tuple[float, float]:
        """Return the tonnes borrowed less those banked at an own `price`, and the slope."""
        later, bank, loan = self.worth_later[v, k], self.bank_limit(v, k), self.loan_limit(v, k)
        unbanked, unbanked_slope = self.share_used(
            k, price + self.smoothing_band(k, later, temperature), later, temperature
        )
        borrowed, borrowed_slope = self.share_used(k, price, self.loan_price(v, k), temperature)
        return loan * borrowed - bank * (1.0 - unbanked), loan * borrowed_slope + bank * unbanked_slope

    @subkernel
    def landed_on_fee_steps(self, k: int, price: float, temperature: float) -> tuple[float, float]:
        """Return the tonnes landed on the fee's lower steps for each tonne held, and the slope."""
        share = slope = 0.0
        for step in range(len(self.step_width)):
            taken, taken_slope = self.share_used(k, price, self.step_fee(k, step), temperature)
            share, slope = share + self.step_width[step] * taken, slope + self.step_width[step] * taken_slope
        return share, slope

    @subkernel
    def worth_of_holding(self, k: int, price: float) -> float:
        """Return what a tonne held is worth at an own `price`: more, if it widens the fee's lower steps."""
        worth = price
        for step in range(len(self.step_width)):
            worth += self.step_width[step] * max(price - self.step_fee(k, step), 0.0)
        return worth

    @subkernel
    def own_price_at(self, k: int, worth: float) -> tuple[float, float]:
        """Return the own price at which a tonne held has this `worth`, and its slope."""
        widths, fees, price = 1.0, 0.0, worth
        for step in range(len(self.step_width)):
            if price > self.step_fee(k, step):
                widths, fees = widths + self.step_width[step], fees + self.step_width[step] * self.step_fee(k, step)
                price = (worth + fees) / widths
        return price, 1.0 / widths

    @subkernel
    def de_minimis(self, v: int, k: int, price: float, temperature: float) -> tuple[float, float]:
        """Return the share of its catch that the vessel would discard under a ban, and the slope."""
        most = self.terms[k]["de_minimis"] if self.plans.quotas.banned[k] else 0.0
        taken, slope = self.share_used(k, price, self.fish_value[v, k], temperature)
        return most * taken, most * slope

    @subkernel
    def cost_of_catch(self, v: int, k: int, price: float, temperature: float) -> tuple[float, float, float, float]:
        """Return what a planned tonne costs at an own `price`, the tonnes of cover that it takes, and their slopes.

        Catch risk raises both: see `margin_of_safety`. If a share d is then discarded under a de minimis, the tonne
        costs (1 - d) cost + d x the fish's value, and takes (1 - d) of the cover.
        """
        cost, cover, cost_slope, cover_slope = price, 1.0, 1.0, 0.0
        if self.catch_cv[v, k] > 0.0:
            stops = self.plans.quotas.stops_fishing[k]
            cost, cover, cost_slope, cover_slope = margin_of_safety(
                price, self.uncovered_cost[v, k], self.catch_cv[v, k], stops
            )
        share, share_slope = self.de_minimis(v, k, cost, temperature)
        saved = cost - self.fish_value[v, k]
        cover_slope = cover_slope * (1.0 - share) - cover * share_slope * cost_slope
        cost_slope *= 1.0 - share - share_slope * saved
        return cost - share * saved, cover * (1.0 - share), cost_slope, cover_slope

    @kernel
    def summarise_usual_catch(self, vessels: Ints, heeds_risk: bool) -> None:
        """Work out what each vessel's catch is like, once its days are valued. Its metiers count by habit."""
        day, fleet, quotas = self.plans.day, self.plans.fleet, self.plans.quotas
        for v in vessels:
            for k in range(len(self.terms)):
                tonnes, value, earnings, cv = self._usual_day(v, k)
                self.fish_value[v, k] = 0.0 if day.discards_earn else value
                self.usual_catch[v, k] = tonnes * max(fleet.base_days(v), 1.0)
                ceiling = quotas.fee[k] if quotas.banned[k] else min(self.fish_value[v, k], quotas.fee[k])
                self.uncovered_cost[v, k] = earnings if quotas.stops_fishing[k] else ceiling
                is_heeded = heeds_risk and self.uncovered_cost[v, k] > 0.0
                self.catch_cv[v, k] = cv / self.plans.expectations.seasons_left**0.5 if is_heeded else 0.0
                if quotas.banned[k] and not quotas.stops_fishing[k]:  # A de minimis spares part of the fee.
                    for a in fleet.activities_of(v):
                        day.ceiling[a, k] = ceiling - self.terms[k]["de_minimis"] * max(ceiling - value, 0.0)

    @subkernel
    def _usual_day(self, v: int, k: int) -> tuple[float, float, float, float]:
        """Return a day's tonnes of a quota, the owner's share of their price, the earnings a tonne, and their CV."""
        day, fleet, quotas = self.plans.day, self.plans.fleet, self.plans.quotas
        rates, yields, vessel = day.rates, self.plans.expectations.mean_yields, fleet.vessels[v]
        tonnes = value = earnings = variance = 0.0
        for s in range(len(quotas.of_stock)):
            sd = 0.0
            for a in fleet.activities_of(v) if quotas.of_stock[s] == k else range(0):
                for r in rates.under_quota(a):
                    if rates.stock[r] == s:
                        g, pressure = rates.pattern[r], (fleet.activities[a]["habit"] + 1e-9) * rates.catchability[r]
                        tonnes += pressure * quotas.counted_tonnes(s, yields, g)
                        value += pressure * yields[g, VALUED] * day.expected_price(vessel["sector"], s)
                        sd += pressure * quotas.counted_tonnes(s, yields, g) * yields[g, SPREAD]
            variance += sd * sd
        if tonnes <= 0.0:
            return 0.0, 0.0, 0.0, 0.0
        for a in fleet.activities_of(v):
            if day.forecast_catch[a, k] > 0.0:
                earnings += fleet.activities[a]["habit"] * max(day.earnings[a], 0.05 * day.revenue[a])
        keeps = owner_shares(vessel, day.crew_shares_costs)[0]
        return tonnes, keeps * value / tonnes, earnings / tonnes, variance**0.5 / tonnes
