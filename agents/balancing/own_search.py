"""The search for the own prices at which a vessel's plan needs just what its quota, its leases and the ladder cover.

A vessel starts from its last answer, moved to the new lease prices, and most then need no step at all. If it is
slow to find them, it smooths its cliffs and cools them again, as the auctioneer does.
"""

import math
from typing import Annotated

from ...arrays import Floats, Indices, Ints
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.complementarity import ABSURD
from ...market.floor import TEMPERATURES
from ...market.steps import LEAST_DAMPING, Steps
from .position import Position

ROUNDS = 120  # at one temperature
TOLERANCE = 1e-10  # of what the vessel holds, usually catches or may transform
ALLOWANCE = 2.0 * LEAST_DAMPING  # of the same: a surplus just enough to send a price down to its next corner
GOOD_ENOUGH = 1e-7  # for a search that is struggling


class OwnSearch(Bundle):
    position: Position
    steps: Steps  # It shares the position's prices and slopes.
    rounds_left: int
    stage: int  # of cooling; or -1 while the search goes straight to the temperature that is asked for
    temperature: float  # that is asked for
    allowed: Annotated[Floats, "quota"]  # tonnes by which the vessel may be short, as no price would make it less so
    leased_in_step: Annotated[Floats, "quota"]  # between the ends of the step

    # What each vessel last found
    own_prices: Annotated[Floats, "vessel", "quota"]
    stances: Annotated[Ints, "vessel", "quota"]
    follows: Annotated[Floats, "vessel", "quota", "quota"]  # slope of one own price in another that the market sets

    @kernel
    def take_call(self, lease_prices: Floats, temperature: float) -> None:
        """Take in what is the same for every vessel."""
        self.position.quote(lease_prices)
        self.position.set_temperature(temperature)
        for k in range(len(lease_prices)):
            self.steps.fish_price[k] = max(self.position.ladder.plans.day.fish_price[k], 1.0)

    @kernel
    def begin(self, v: int, may_lease: bool) -> None:
        """Put the first question to the vessel's behaviour.

        With no quota, any price that puts it off would do. Allowed a trace of catch, it finds the lowest.
        """
        position, steps, ladder = self.position, self.steps, self.position.ladder
        quotas = ladder.own_quotas[v, : ladder.own_count[v]]
        position.take_up(v, quotas, may_lease)
        self.rounds_left, self.stage, self.temperature = ROUNDS, -1, position.question.temperature
        steps.begin_search()
        for k in quotas:
            has_none = not may_lease and ladder.plans.quotas.unused(v, k) <= 0.0
            self.allowed[k] = ALLOWANCE * self._scale(k) if has_none else 0.0
            position.prices[k] = self.own_prices[v, k]
        if may_lease:
            self._keep_stances(v, quotas)
        position.set_costs(quotas)

    @kernel
    def take_answer(self) -> bool:
        """Weigh the behaviour's answer. Return whether the search is over, or else put the next question."""
        position, steps, ladder, v = self.position, self.steps, self.position.ladder, self.position.vessel[0]
        quotas = ladder.own_quotas[v, : ladder.own_count[v]]
        position.find_shortfall(quotas)
        self.rounds_left -= 1
        is_covered = self._is_covered(quotas)
        if is_covered or self.rounds_left == 0:
            if position.question.temperature == self.temperature and (is_covered or self.stage >= 0):
                return True
            self._turn_to_next_stage()
        elif self.rounds_left == 1:  # Should it end here, that is better at the start of a step than at a guess.
            for k in quotas:
                position.prices[k] = steps.start[k]
        elif self._allows_a_shortfall(quotas):
            steps.begin_search()
        elif not (steps.first_pull > 0.0 and steps.cuts_back(quotas, self._pull_on_arrival(quotas))):
            self._set_out(quotas)
        position.set_costs(quotas)
        return False

    @subkernel
    def pass_over(self, v: int, may_lease: bool) -> None:
        """Value quota at what it would fetch, for a vessel that will catch none."""
        for k in range(len(self.position.prices)):
            self.own_prices[v, k] = self.position.lease_prices[k] if may_lease else 0.0

    @subkernel
    def remember(self, quotas: Indices, may_lease: bool) -> None:
        """Keep the answer. With trade, the steps' `response` is left with the free prices solved for."""
        position, steps, v = self.position, self.steps, self.position.vessel[0]
        for k in range(len(position.prices)):
            self.own_prices[v, k] = position.prices[k]
        if may_lease:
            steps.eliminate(quotas, LEAST_DAMPING)
            for k in quotas:
                self.stances[v, k] = position.stance(k)
                for j in quotas:
                    self.follows[v, j, k] = steps.response[j, k] if steps.is_free[j] and position.is_leasing[k] else 0.0

    @subkernel
    def _scale(self, k: int) -> float:
        """Return the tonnes by which a shortfall is measured."""
        ladder, v = self.position.ladder, self.position.vessel[0]
        tonnes = max(ladder.held(v, k), ladder.usual_catch[v, k])
        return max(max(tonnes, self.position.transformation.most_tonnes(k)), 1e-9)

    @subkernel
    def _turn_to_next_stage(self) -> None:
        self.rounds_left, self.stage = ROUNDS, self.stage + 1
        self.position.set_temperature(max(TEMPERATURES[self.stage], self.temperature))
        self.steps.begin_search()

    @subkernel
    def _keep_stances(self, v: int, quotas: Indices) -> None:
        """Move the own prices that go with the lease prices, and those that follow them."""
        position = self.position
        for j in quotas:
            for k in quotas:
                if self.follows[v, k, j] != 0.0:
                    rise = position.quoted[self.stances[v, j], j] - self.own_prices[v, j]
                    position.prices[k] += self.follows[v, k, j] * rise
        for k in quotas:
            least, most = position.own_prices_in(k, self.stances[v, k])
            position.prices[k] = min(max(position.prices[k], least), min(most, ABSURD * self.steps.fish_price[k]))

    @subkernel
    def _is_covered(self, quotas: Indices) -> bool:
        """Quota to spare lapses at a price of zero."""
        position, steps, is_covered = self.position, self.steps, True
        is_struggling = 2 * self.rounds_left < ROUNDS or steps.damping > LEAST_DAMPING
        tolerance = GOOD_ENOUGH if is_struggling else TOLERANCE
        for k in quotas:
            steps.short[k] = position.short[k] - self.allowed[k]
            steps.is_free[k] = not (position.is_leasing[k] or (position.prices[k] <= 0.0 and steps.short[k] <= 0.0))
            if steps.is_free[k]:
                steps.scale[k] = self._scale(k)
                is_covered = is_covered and abs(steps.short[k]) <= tolerance * steps.scale[k]
        return is_covered

    @subkernel
    def _allows_a_shortfall(self, quotas: Indices) -> bool:
        """Allow a shortfall that no price ends, and start that price again, to find the lowest that does as well."""
        position, steps, allows = self.position, self.steps, False
        for k in quotas:
            if position.prices[k] >= ABSURD * steps.fish_price[k] and steps.short[k] > 0.0:
                self.allowed[k], position.prices[k], allows = position.short[k] + ALLOWANCE * steps.scale[k], 0.0, True
        return allows

    @kernel
    def _set_out(self, quotas: Indices) -> None:
        """Begin a step, in which no price more than quadruples."""
        position, steps = self.position, self.steps
        for k in quotas:
            steps.is_cornered[k] = position.prices[k] in (0.0, position.selling[k], position.buying[k])
            self.leased_in_step[k] = position.leased[k]
        steps.aim(quotas)
        for k in quotas:
            if steps.step[k] != 0.0:
                highest = min(max(4.0 * position.prices[k], steps.fish_price[k]), ABSURD * steps.fish_price[k])
                steps.corner[k] = min(position.next_corner(k, math.copysign(1.0, steps.step[k])), highest)
        transforms = position.transformation.limit > 0.0
        steps.set_out(quotas, min(position.transformation.reach(quotas, steps.step), 1.0) if transforms else 1.0)

    @subkernel
    def _pull_on_arrival(self, quotas: Indices) -> float:
        """Return the pull as the step arrives, before any lease that its end allows."""
        position, pull = self.position, 0.0
        for k in quotas:
            covered = self.leased_in_step[k] * position.lease_cover[k] + self.allowed[k]
            pull += self.steps.weight[k] * (position.needed[k] - covered)
        return pull
