"""What vessels that plan with the ladder tell the market."""

from typing import Annotated

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import Call, TradingFloor, copy_into
from ...market.trades import OrderBook
from ..behaviours.plans import UNDECIDED
from .own_search import OwnSearch
from .position import SELLING


class Bids(Bundle):
    search: OwnSearch
    leased: Annotated[Floats, "vessel", "quota"]  # tonnes that its last plan would lease in, less out
    wanted: Annotated[Floats, "vessel", "quota"]  # tonnes that the plan on which it last bid would hold
    may_waver: Annotated[Flags, "vessel"]
    is_held: Annotated[Flags, "vessel"]  # to one bid, whatever the prices
    held_bid: Annotated[Floats, "vessel", "quota"]
    leased_by_side: Annotated[Floats, 2, "vessel", "quota"]  # what it would lease on each side of a jump in demand

    @kernel
    def add_holding(self, v: int, call: Call) -> bool:
        """Add what the vessel holds, or is held to, and return whether it may want to lease more or less than that.

        The floor has counted overshoots already. A lessor wants nothing.
        """
        ladder, quotas = self.search.position.ladder, self.search.position.ladder.plans.quotas
        if not ladder.plans.fleet.vessels[v]["active"]:
            return False
        for k in ladder.own_quotas[v, : ladder.own_count[v]]:
            call.demand[k] += max(quotas.unused(v, k), 0.0) if quotas.stops_fishing[k] else quotas.unused(v, k)
            call.demand[k] += self.held_bid[v, k] if self.is_held[v] else 0.0
        return ladder.own_count[v] > 0 and ladder.plans.fleet.vessels[v]["trades"] and not self.is_held[v]

    @kernel
    def add_leases(self, call: Call) -> None:
        """Add what the vessel just searched for would lease, and the slopes of that once its free prices have moved."""
        search, position, ladder = self.search, self.search.position, self.search.position.ladder
        v = position.vessel[0]
        quotas = ladder.own_quotas[v, : ladder.own_count[v]]
        for k in quotas:
            call.demand[k] += position.leased[k]
        if call.is_probe:  # Prices of zero would be a poor start for the next search.
            return
        self.note_answer(True)
        for k in quotas:
            if position.is_leasing[k]:
                by_lease_price = position.quoted_slope[search.stances[v, k], k]
                for j in quotas:
                    if position.is_leasing[j]:
                        call.slope[j, k] += search.steps.response[j, k] * by_lease_price / position.lease_cover[j]
            elif position.prices[k] <= position.selling[k] and position.most_sold[k] > 0.0:  # It sells or banks all.
                call.slope[k, k] += position.bank_slope[k] * position.quoted_slope[SELLING, k]

    @kernel
    def note_answer(self, may_lease: bool) -> None:
        position, ladder = self.search.position, self.search.position.ladder
        v = position.vessel[0]
        quotas = ladder.own_quotas[v, : ladder.own_count[v]]
        self.search.remember(quotas, may_lease)
        for k in quotas:
            self.leased[v, k] = position.leased[k]

    @kernel
    def keep_answers(self, vessels: Ints, is_before: bool) -> None:
        for v in vessels:
            for k in range(self.leased.shape[1] if self.search.position.ladder.own_count[v] else 0):
                self.leased_by_side[int(is_before), v, k] = self.leased[v, k]

    @kernel
    def hold_waverers(self, floor: TradingFloor) -> bool:
        """Hold each vessel whose bid jumped nearly as much as any to the smaller of its two trades."""
        largest, any_held = 0.0, False
        for v in floor.vessels:
            largest = max(largest, self._jump(v, floor))
        for v in floor.vessels:
            if self.may_waver[v] and self._jump(v, floor) > 0.5 * largest:
                difference = 0.0
                for k in range(len(floor.prices)):
                    difference += floor.prices[k] * (
                        abs(self.leased_by_side[0, v, k]) - abs(self.leased_by_side[1, v, k])
                    )
                self.is_held[v] = any_held = True
                copy_into(self.held_bid[v], self.leased_by_side[int(difference > 0.0), v])
        return any_held

    @subkernel
    def _jump(self, v: int, floor: TradingFloor) -> float:
        jump = 0.0
        for k in range(0 if self.is_held[v] else len(floor.prices)):
            jump += abs(self.leased_by_side[0, v, k] - self.leased_by_side[1, v, k]) / floor.scale[k]
        return jump

    @kernel
    def unplanned(self, vessels: Ints, floor: TradingFloor) -> Ints:
        """Return those that did not plan at the floor's prices in its last call."""
        plans, has_called = self.search.position.ladder.plans, floor.is_call_current()
        found, count = np.empty(len(vessels), np.int64), 0
        for v in vessels:
            took_part = plans.day.needs_quota[v] and plans.fleet.vessels[v]["trades"] and not self.is_held[v]
            found[count] = v
            count += not (has_called and took_part)
        return found[:count]

    @kernel
    def enter(self, vessels: Ints, book: OrderBook) -> None:
        plans = self.search.position.ladder.plans
        for v in vessels:
            is_held = self.is_held[v] and plans.commitment[v] == UNDECIDED
            for k in range(book.unused.shape[1]):
                unused = book.unused[v, k] = plans.quotas.unused(v, k)
                self.wanted[v, k] = unused + self.leased[v, k]
                book.wanted[v, k] = unused + self.held_bid[v, k] if is_held else self.wanted[v, k]

    @kernel
    def disappointed(self, vessels: Ints) -> Ints:
        """Return those that were held to a bid, got less than their plans need, or found no room to sail all year."""
        ladder, plans = self.search.position.ladder, self.search.position.ladder.plans
        found, count = np.empty(len(vessels), np.int64), 0
        for v in vessels:
            missed = self.is_held[v]
            for k in range(self.wanted.shape[1] if plans.day.needs_quota[v] else 0):
                missed = missed or self.wanted[v, k] - plans.quotas.unused(v, k) > 1e-6 * ladder.usual_catch[v, k]
            found[count] = v
            count += missed or (plans.commitment[v] != UNDECIDED and plans.commitment[v] < 1.0)
        return found[:count]
