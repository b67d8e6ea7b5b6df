"""Covering a catch that is known, at the least cost. It settles the year, and tells a plan what it can count on."""

import math
from typing import Annotated

from ...arrays import Floats, Indices, Ints
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import copy_into
from .ladder import BORROWED, DISCARDED, FIRST_STEP, LAST_FEE, UNBANKED, UNCOVERED, Ladder
from .transformation import Transformation

PROHIBITIVE = 1e30
DUST = 1e-12


class Settlement(Bundle):
    """Of one vessel at a time, and only for its own quotas."""

    ladder: Ladder
    transformation: Transformation
    catch: Annotated[Floats, "quota"]  # the year's tonnes to be covered
    may_discard: Annotated[Floats, "quota"]  # of them, as they are still to be caught

    price: Annotated[Floats, "quota", "rung"]
    limit: Annotated[Floats, "quota", "rung"]
    order: Annotated[Ints, "quota", "rung"]  # from the cheapest
    short: Annotated[Floats, "quota"]  # tonnes that the rungs must cover; below zero, tonnes that would lapse
    transformed: Annotated[Floats, "quota"]  # tonnes in, less tonnes out
    taken: Annotated[Floats, "quota", "rung"]
    cost: Annotated[Floats, "quota"]  # of the rungs taken, less the worth of what is banked
    cost_in_port: Annotated[Floats, "quota"]

    @kernel
    def cover(self, v: int) -> None:
        quotas = self.ladder.own_quotas[v, : self.ladder.own_count[v]]
        for k in quotas:
            self._lay_out_rungs(v, k)
            self.short[k], self.transformed[k] = self.catch[k] + self.limit[k, UNBANKED] - self.ladder.held(v, k), 0.0
        self._transform(v, quotas)
        for k in quotas:
            short = max(self.short[k], 0.0)
            self.cost[k] = -self.limit[k, UNBANKED] * self.price[k, UNBANKED]
            for place in range(self.order.shape[1]):
                rung = self.order[k, place]
                self.taken[k, rung] = min(short, self.limit[k, rung])
                short -= self.taken[k, rung]
                if rung != UNCOVERED and self.taken[k, rung] > 0.0:
                    self.cost[k] += self.taken[k, rung] * self.price[k, rung]

    @kernel
    def cover_plan(self, v: int, share_of_plan: float) -> None:
        """Cover the catch so far and a share of the plan's. Under a ban, only a de minimis may be discarded."""
        plans, terms = self.ladder.plans, self.ladder.terms
        for k in self.ladder.own_quotas[v, : self.ladder.own_count[v]]:
            planned = share_of_plan * plans.planned_catch(v, k)
            self.catch[k] = plans.quotas.used[v, k] + planned
            self.may_discard[k] = planned * (terms[k]["de_minimis"] if plans.quotas.banned[k] else 1.0)
        self.cover(v)

    @subkernel
    def cost_of_plan(self, v: int) -> float:
        """Return what the plan adds to the cost of cover, for the tonnes by which the vessel reckons its earnings."""
        plans, cost = self.ladder.plans, 0.0
        self.cover_plan(v, 0.0)
        copy_into(self.cost_in_port, self.cost)
        self.cover_plan(v, 1.0)
        for k in self.ladder.own_quotas[v, : self.ladder.own_count[v]]:
            believed, forecast = 0.0, plans.planned_catch(v, k)
            for a in plans.fleet.activities_of(v):
                believed += plans.effort[a] * plans.day.believed_catch[a, k]
            cost += float((self.cost[k] - self.cost_in_port[k]) * (believed / forecast if forecast > 0.0 else 1.0))
        return cost

    @subkernel
    def leeway(self, k: int) -> float:
        """Return the tonnes beyond its unused quota that the vessel last covered would sooner land than discard."""
        discarding = math.inf if self.ladder.plans.quotas.banned[k] else self.price[k, DISCARDED]
        tonnes = self.transformed[k] - self.limit[k, UNBANKED]
        for rung in range(self.price.shape[1]):
            if (rung in (UNBANKED, BORROWED) or rung >= FIRST_STEP) and self.price[k, rung] < discarding:
                tonnes += self.limit[k, rung]
        return tonnes

    @subkernel
    def _lay_out_rungs(self, v: int, k: int) -> None:
        """Last year's banked quota is used first, but cannot be banked again. No fee is paid on more than the catch."""
        ladder, quotas, price, limit = self.ladder, self.ladder.plans.quotas, self.price, self.limit
        held = max(ladder.held(v, k), 0.0)
        leased_out = max(-quotas.leased[v, k], 0.0)  # which, like the catch, comes from the banked quota first
        still_banked = max(ladder.carried_in[v, k] - leased_out - self.catch[k], 0.0)
        fresh = max(held - still_banked, 0.0)
        price[k, UNBANKED], limit[k, UNBANKED] = ladder.worth_later[v, k], min(ladder.bank_limit(v, k), fresh)
        price[k, BORROWED], limit[k, BORROWED] = ladder.loan_price(v, k), ladder.loan_limit(v, k)
        price[k, DISCARDED], limit[k, DISCARDED] = ladder.fish_value[v, k], self.may_discard[k]
        payable = self.catch[k] if quotas.fee[k] < math.inf else 0.0
        for step in range(len(ladder.step_width)):
            price[k, FIRST_STEP + step] = ladder.step_fee(k, step)
            limit[k, FIRST_STEP + step] = min(ladder.step_width[step] * held, payable)
            payable -= limit[k, FIRST_STEP + step]
        price[k, LAST_FEE], limit[k, LAST_FEE] = quotas.fee[k], payable
        price[k, UNCOVERED], limit[k, UNCOVERED] = PROHIBITIVE, math.inf
        for rung in range(price.shape[1]):
            place = rung
            while place > 0 and price[k, self.order[k, place - 1]] > price[k, rung]:
                self.order[k, place], place = self.order[k, place - 1], place - 1
            self.order[k, place] = rung

    @subkernel
    def _next_tonnes(self, k: int, more: bool) -> tuple[float, float]:
        """Return the price of being short of one tonne `more`, or the saving of one less, and for how many it holds."""
        short, dust = self.short[k], DUST * (self.catch[k] + abs(self.short[k]))
        start, position = 0.0, short + dust if more else short - dust
        if position < 0.0 or (position == 0.0 and not more):
            return 0.0, -short if more else math.inf
        for place in range(self.order.shape[1]):
            rung = self.order[k, place]
            end = start + self.limit[k, rung]
            if position < end:
                return self.price[k, rung], end - short if more else short - start
            start = end
        return PROHIBITIVE, math.inf

    @subkernel
    def _transform(self, v: int, quotas: Indices) -> None:
        """Move value from where it costs least to where it saves most, a rung at a time, while that gains."""
        limits, terms = self.transformation, self.ladder.terms
        limits.find_limits(v, quotas)
        left = limits.limit
        while left > DUST * limits.limit:
            source = target = -1
            cheapest, dearest, can_give, can_take = math.inf, 0.0, 0.0, 0.0
            for k in quotas:
                rate, moved = terms[k]["exchange_rate"], self.transformed[k] * terms[k]["exchange_rate"]
                if moved <= 0.0 and limits.most_out[k] + moved > DUST * limits.limit:
                    price, tonnes = self._next_tonnes(k, True)
                    if price < PROHIBITIVE and price / rate < cheapest:
                        source, cheapest, can_give = k, price / rate, min(tonnes * rate, limits.most_out[k] + moved)
                if moved >= 0.0 and limits.most_in[k] - moved > DUST * limits.limit:
                    price, tonnes = self._next_tonnes(k, False)
                    if price / rate > dearest:
                        target, dearest, can_take = k, price / rate, min(tonnes * rate, limits.most_in[k] - moved)
            value = min(left, min(can_give, can_take))
            if source < 0 or target < 0 or source == target or dearest <= cheapest or value <= 0.0:
                return
            left -= value
            for k, change in ((source, -value), (target, value)):
                self.transformed[k] += change / terms[k]["exchange_rate"]
                self.short[k] -= change / terms[k]["exchange_rate"]
