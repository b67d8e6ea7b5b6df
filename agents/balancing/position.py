"""What one vessel would lease at some own prices, and by how much its plan would then still be short of cover.

A seller's own price is the lease price, and a buyer's is that with the cost of the transaction:

    stance     own price                 leases in
    SOLD_OUT   below a seller's          less all that it has unused and will not bank
    SELLING    a seller's                less what it has to spare
    HOLDING    between the two           nothing
    BUYING     a buyer's                 what it is short of
    AT_CAP     above a buyer's           all that the use cap lets it
"""

import math
from typing import Annotated

from ...arrays import Flags, Floats, Indices, Ints
from ...bundles import Bundle
from ...kernels import subkernel
from ...market.floor import Call
from ..behaviours.smoothing import share_demanded
from .ladder import Ladder
from .transformation import Transformation

SELLING, BUYING, SOLD_OUT, HOLDING, AT_CAP = range(5)


class Position(Bundle):
    """Of one vessel at a time. Only the entries for the `quotas` that concern it are filled."""

    ladder: Ladder
    transformation: Transformation
    vessel: Annotated[Ints, 1]
    may_lease: bool
    question: Call  # what its behaviour is asked, at the costs of catch that follow from its own prices

    lease_prices: Annotated[Floats, "quota"]
    quoted: Annotated[Floats, 2, "quota"]  # the own price of one who is SELLING or BUYING at those
    quoted_slope: Annotated[Floats, 2, "quota"]  # in the lease price

    selling: Annotated[Floats, "quota"]  # own price
    buying: Annotated[Floats, "quota"]
    most_sold: Annotated[Floats, "quota"]  # tonnes
    most_bought: Annotated[Floats, "quota"]

    prices: Annotated[Floats, "quota"]  # its own
    cover_ratio: Annotated[Floats, "quota"]  # tonnes of cover for a tonne planned
    cover_slope: Annotated[Floats, "quota"]
    cost_slope: Annotated[Floats, "quota"]

    bank_slope: Annotated[Floats, "quota"]  # of the tonnes banked, in what a tonne held is worth
    needed: Annotated[Floats, "quota"]  # tonnes of cover that it lacks before leasing
    lease_cover: Annotated[Floats, "quota"]  # tonnes that one leased covers, with what it adds to the fee's steps
    leased: Annotated[Floats, "quota"]  # tonnes in, less tonnes out
    is_leasing: Annotated[Flags, "quota"]  # whether that leaves it neither short nor at a limit
    short: Annotated[Floats, "quota"]  # tonnes that it still lacks
    slope: Annotated[Floats, "quota", "quota"]  # of those in its own prices, with leases as they are

    @subkernel
    def quote(self, lease_prices: Floats) -> None:
        for k in range(len(lease_prices)):
            self.lease_prices[k] = lease_prices[k]
            for stance, markup in ((SELLING, 1.0), (BUYING, 1.0 + self.ladder.terms[k]["transaction_cost"])):
                price, slope = self.ladder.own_price_at(k, markup * lease_prices[k])
                self.quoted[stance, k], self.quoted_slope[stance, k] = price, markup * slope

    @subkernel
    def set_temperature(self, temperature: float) -> None:
        self.question.temperature = temperature
        self.transformation.set_width(temperature)

    @subkernel
    def take_up(self, v: int, quotas: Indices, may_lease: bool) -> None:
        """Turn to a vessel. Quota that does not concern it is worth what it would fetch.

        One that may not lease is as one that has nothing to sell and no room to buy.
        """
        ladder, self.vessel[0], self.may_lease = self.ladder, v, may_lease
        for k in range(len(self.prices)):
            self.prices[k] = self.question.prices[k] = self.lease_prices[k] if may_lease else 0.0
        for k in quotas:
            self.selling[k] = self.buying[k] = self.most_bought[k] = 0.0
            if may_lease:
                self.selling[k], self.buying[k] = self.quoted[SELLING, k], self.quoted[BUYING, k]
                self.most_bought[k] = ladder.use_cap_headroom(v, k)
        self.transformation.find_limits(v, quotas)

    @subkernel
    def stance(self, k: int) -> int:
        price = self.prices[k]
        if price < self.selling[k]:
            return SOLD_OUT
        if price > self.buying[k]:
            return AT_CAP
        if price == self.buying[k] and (price > self.selling[k] or self.leased[k] > 0.0):
            return BUYING
        return SELLING if price == self.selling[k] else HOLDING

    @subkernel
    def own_prices_in(self, k: int, stance: int) -> tuple[float, float]:
        """Return the lowest and the highest own price that go with a stance."""
        if stance == SOLD_OUT:
            return 0.0, self.selling[k]
        if stance == AT_CAP and self.most_bought[k] < math.inf:
            return self.buying[k], math.inf
        if stance == HOLDING:
            return self.selling[k], self.buying[k]
        price = self.selling[k] if stance == SELLING else self.buying[k]
        return price, price

    @subkernel
    def set_costs(self, quotas: Indices) -> None:
        """Turn the own prices into what a planned tonne costs, and clear the call for the behaviour's answer."""
        v, question = self.vessel[0], self.question
        for k in quotas:
            terms = self.ladder.cost_of_catch(v, k, self.prices[k], question.temperature)
            question.prices[k], self.cover_ratio[k], self.cost_slope[k], self.cover_slope[k] = terms
            question.demand[k] = 0.0
            for j in quotas:
                question.slope[k, j] = 0.0

    @subkernel
    def find_shortfall(self, quotas: Indices) -> None:
        """Short = the cover that the plan and any overshoot take - what is unused, on the ladder and leased."""
        v, ladder, question, temperature = self.vessel[0], self.ladder, self.question, self.question.temperature
        for k in quotas:
            price, unused = self.prices[k], ladder.plans.quotas.unused(v, k)
            for j in quotas:
                self.slope[k, j] = self.cover_ratio[k] * question.slope[k, j] * self.cost_slope[j]
            # Only quota held can be banked, and that is worth at least what it would sell for.
            banked, self.bank_slope[k] = ladder.banked(v, k, max(price, self.selling[k]), temperature)
            borrowed, loan_slope = ladder.borrowed(v, k, price, temperature)
            self.most_sold[k] = max(unused - banked, 0.0) if self.may_lease else 0.0
            needed = self.cover_ratio[k] * question.demand[k] + banked - max(unused, 0.0) - borrowed
            self.slope[k, k] += self.cover_slope[k] * question.demand[k] - loan_slope
            self.slope[k, k] += self.bank_slope[k] if price >= self.selling[k] else 0.0
            if unused < 0.0:
                unpaid, unpaid_slope = share_demanded(price, ladder.plans.quotas.fee[k], temperature)
                needed -= unused * (1.0 - 1e-9) * unpaid
                self.slope[k, k] -= unused * unpaid_slope
            self.needed[k] = needed
        if self.transformation.limit > 0.0:
            self.transformation.add_flows(quotas, self.prices, self.needed, self.slope)
        for k in quotas:
            by_fee, by_fee_slope = ladder.landed_on_fee_steps(k, self.prices[k], temperature)
            held = ladder.held(v, k) if by_fee > 0.0 else 0.0
            self.needed[k], self.lease_cover[k] = self.needed[k] - held * by_fee, 1.0 + by_fee
            self._lease(k)
            self.slope[k, k] -= (held + self.leased[k]) * by_fee_slope

    @subkernel
    def _lease(self, k: int) -> None:
        """Lease as near to what is needed as the own price allows."""
        price, selling, buying = self.prices[k], self.selling[k], self.buying[k]
        least = -self.most_sold[k] if price <= selling else 0.0 if price <= buying else self.most_bought[k]
        most = -self.most_sold[k] if price < selling else 0.0 if price < buying else self.most_bought[k]
        wanted = self.needed[k] / self.lease_cover[k]
        self.leased[k], self.is_leasing[k] = min(max(wanted, least), most), least <= wanted <= most and least < most
        self.short[k] = 0.0 if self.is_leasing[k] else self.needed[k] - self.leased[k] * self.lease_cover[k]

    @subkernel
    def next_corner(self, k: int, sign: float) -> float:
        """Return the nearest own price, above this one or with a negative `sign` below, at which the supply bends."""
        price = self.prices[k]
        corner = self.ladder.next_corner(self.vessel[0], k, price, sign, self.question.temperature)
        for lease_corner in (self.selling[k], self.buying[k], 0.0):
            if sign * price < sign * lease_corner < sign * corner:
                corner = lease_corner
        return corner
