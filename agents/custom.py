"""Vessels whose effort comes from a user's Python method."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..market.floor import COLDEST
from ..stocks.biology import Floats
from .behaviour import Behaviour
from .errors import RunError
from .outlook import Outlook

if TYPE_CHECKING:
    from .vessel import Vessel

NUDGE = 1e-8  # of the fish price, by which the slope of a vessel's demand is felt


class Custom(Behaviour):
    """One such vessel. It keeps the behaviour that it would otherwise have, for `super().choose_effort`."""

    def __init__(self, vessel: "Vessel", built_in: Behaviour) -> None:
        super().__init__(built_in.rows, built_in.fleet, built_in.settings, built_in.plans)
        self.vessel, self.built_in = vessel, built_in
        self._decide: Callable[[Floats], None] = built_in.choose  # how the built-in would take the question now put

    def expect(self, outlook: Outlook, prices: Floats) -> None:
        super().expect(outlook, prices)
        self.built_in.expect(outlook, prices)

    def most_effort(self) -> Floats:
        return self.built_in.most_effort()

    def usual_effort(self, prices: Floats) -> Floats:
        """Return the days in each metier that the built-in behaviour would choose."""
        self._decide(prices)
        return self.plans.effort[self.own]

    def margins(self, prices: Floats) -> Floats:
        self._margins(prices)
        return self.plans.margin[self.own]

    def plan(self, prices: Floats, temperature: float) -> None:
        self._decide = partial(self.built_in.plan, temperature=temperature)
        nudges = np.diag(NUDGE * np.maximum(np.maximum(self.outlook.fish_price, prices), 1.0))
        nudged = [self._ask(prices + nudge) for nudge in nudges] if self.outlook.trading else []
        self.built_in.plan(prices, temperature)  # for its priority in trades
        effort = self._ask(prices)
        for quota, days in enumerate(nudged):
            self.plans.response[self.own, quota] = (days - effort) / nudges[quota, quota]
        self.plans.effort[self.own] = effort

    def plan_freely(self, free: Floats) -> None:
        self._decide = self.built_in.plan_freely
        self.plans.effort[self.own] = self._ask(free)

    def choose(self, prices: Floats, heed_bans: bool = False) -> None:
        # After trading it must give the answer that it leased for, and not one cut down to that lease.
        self._decide = (
            partial(self.built_in.plan, temperature=COLDEST) if self.outlook.trading else self.built_in.choose
        )
        self.plans.effort[self.own] = self._ask(prices)

    def _ask(self, prices: Floats) -> Floats:
        vessel = self.vessel
        answer = vessel.choose_effort(dict(zip(self.outlook.quotas.names, prices.tolist(), strict=True)))
        try:
            if isinstance(answer, Mapping):
                metiers = vessel.metiers
                if set(answer) - set(metiers):
                    raise self._refusal(answer, f"Its metiers are {', '.join(metiers)}.")
                days = np.array([float(answer.get(metier, 0.0)) for metier in metiers])
            else:
                days = float(answer) * self.plans.habit[self.own]
        except (TypeError, ValueError):
            raise self._refusal(answer, "Return days, or days by metier.") from None
        total, most = days.sum(), self.most_effort()[0] * self.outlook.year_left
        if not math.isfinite(total) or days.min() < 0.0:
            raise self._refusal(answer, "Days must be finite and not negative.")
        return days if total <= most else days * (most / total)

    def _refusal(self, answer: object, why: str) -> RunError:
        kind, name = type(self.vessel).__name__, self.vessel.name
        return RunError(f'{kind}.choose_effort of vessel "{name}" returned {answer!r}. {why}')
