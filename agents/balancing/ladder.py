"""The ladder: each way to cover a tonne has a price and a limit, and a vessel climbs it from the cheapest.

A vessel has its own price for each quota, which is that of the rung that it has reached. So the ladder is a supply
curve: the tonnes that it offers at each own price. Its steps are smoothed over the market's temperature.
"""

import math
from typing import Annotated

import numpy as np

from ...arrays import Floats, Ints, Records
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST
from ..behaviours.plans import Plans
from ..management.rules import POLICY
from .risk import margin_of_safety

# The rungs. A vessel starts from banking all that it may, so its first way to cover a tonne is to bank one less. The
# fee's lower steps come after these.
UNBANKED, BORROWED, DISCARDED, LAST_FEE, UNCOVERED, FIRST_STEP = range(6)
NUDGE = 1e-6  # of a rung's band: how far past a corner a search goes, so as to feel the slope beyond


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
    own_quotas: Annotated[Ints, "vessel", "quota"]  # those that it catches or holds come first
    own_count: Annotated[Ints, "vessel"]  # of those

    def __init__(self, plans: Plans, fee_ramp: list[tuple[float, float]]) -> None:
        self.plans, self.terms = plans, plans.quotas.terms
        self.step_width = np.diff([0.0, *(excess for excess, _ in fee_ramp)])
        self.step_multiple = np.array([1.0, *(multiple for _, multiple in fee_ramp)])[:-1]
        self.with_zeros(vessel=len(plans.sailing), quota=len(plans.no_prices))

    @subkernel
    def held(self, v: int, k: int) -> float:
        return self.plans.quotas.unused(v, k) + self.plans.quotas.used[v, k]

    @subkernel
    def use_cap_headroom(self, v: int, k: int) -> float:
        """Return the tonnes that the vessel may still lease in."""
        cap = self.terms[k]["use_cap"]
        return max(cap * self.plans.quotas.tac[k] - self.held(v, k), 0.0) if cap < 1.0 else math.inf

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
        return (1.0, 0.0) if price >= rung + width else ((price - rung) / width, 1.0 / width)

    @subkernel
    def next_corner(self, v: int, k: int, price: float, sign: float, temperature: float) -> float:
        """Return an own price just past the next end of a rung's band, upward or with a negative `sign` downward."""
        nearest, quotas = math.inf, self.plans.quotas
        for rung in range(FIRST_STEP + len(self.step_width)):
            if rung == UNBANKED and self.bank_limit(v, k) > 0.0:
                start = self.worth_later[v, k]
            elif rung == BORROWED and self.loan_limit(v, k) > 0.0:
                start = self.loan_price(v, k)
            elif rung == DISCARDED and (self.terms[k]["de_minimis"] > 0.0 or not quotas.banned[k]):
                start = self.fish_value[v, k]
            elif rung == LAST_FEE and quotas.fee[k] < math.inf:
                start = quotas.fee[k]
            elif rung >= FIRST_STEP and quotas.fee[k] < math.inf:
                start = self.step_fee(k, rung - FIRST_STEP)
            else:
                continue
            width = self.smoothing_band(k, start, temperature)
            for corner in (start, start - width if rung == UNBANKED else start + width):
                if sign * corner >= sign * price:
                    nearest = min(nearest, sign * corner + NUDGE * width)
        return sign * nearest

    @subkernel
    def banked(self, v: int, k: int, price: float, temperature: float) -> tuple[float, float]:
        """Return the tonnes banked, if a tonne held is worth this `price` now, and the slope."""
        later, limit = self.worth_later[v, k], self.bank_limit(v, k)
        unbanked, slope = self.share_used(k, price + self.smoothing_band(k, later, temperature), later, temperature)
        return limit * (1.0 - unbanked), -limit * slope

    @subkernel
    def borrowed(self, v: int, k: int, price: float, temperature: float) -> tuple[float, float]:
        """Return the tonnes borrowed at an own `price`, and the slope."""
        share, slope = self.share_used(k, price, self.loan_price(v, k), temperature)
        return self.loan_limit(v, k) * share, self.loan_limit(v, k) * slope

    @subkernel
    def landed_on_fee_steps(self, k: int, price: float, temperature: float) -> tuple[float, float]:
        """Return the tonnes landed on the fee's lower steps for each tonne held, and the slope."""
        share = slope = 0.0
        if price <= self.terms[k]["over_quota_fee"]:
            return share, slope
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
    def mark_cliffs(self, v: int, landmarks: Floats) -> None:
        """Fill in the lease prices at which a seller like this vessel, and a buyer, would bank or borrow half."""
        for k in range(len(landmarks)):
            later, loan, markup = self.worth_later[v, k], self.loan_price(v, k), 1.0 + self.terms[k]["transaction_cost"]
            banking = (later - 0.5 * self.smoothing_band(k, later, COLDEST)) * (self.terms[k]["carry_over"] > 0.0)
            borrowing = (loan + 0.5 * self.smoothing_band(k, loan, COLDEST)) * (self.terms[k]["borrowing"] > 0.0)
            landmarks[k, 0], landmarks[k, 1] = banking, banking / markup
            landmarks[k, 2], landmarks[k, 3] = borrowing, borrowing / markup

    @subkernel
    def list_own_quotas(self, v: int) -> None:
        """List the quotas that the vessel can catch or is given. Its row first marks them, and is then closed up."""
        rates, quotas, is_own = self.plans.day.rates, self.plans.quotas, self.own_quotas[v]
        for k in range(len(is_own)):
            is_own[k] = quotas.allocated[v, k] > 0.0 or self.carried_in[v, k] > 0.0
        for a in self.plans.fleet.activities_of(v):
            for r in rates.under_quota(a):
                is_own[quotas.of_stock[rates.stock[r]]] = True
        count = 0
        for k in range(len(is_own)):
            if is_own[k]:
                self.own_quotas[v, count] = k
                count += 1
        self.own_count[v] = count
