"""The agent that sets TACs and allocates them."""

import math
from collections import deque
from numbers import Real
from typing import Any

import mesa
import numpy as np

from ..stocks.biology import Floats, Records
from ..stocks.population import Population
from ..stocks.recruitment import deviation
from ..stocks.reference import Exploitation
from .errors import RunError
from .fleet import Fleet
from .quotas import Quotas
from .rules import FIXED, NONE, YIELD_PER_RECRUIT, Assessment, HarvestRule, control_rule
from .settings import ManagementSettings
from .yield_per_recruit import yield_per_recruit_tac


class Manager(mesa.Agent):
    """Sets each stock's TAC by the rule in `policy`, or by a user's function in `rules`, keyed by the stock's name."""

    def __init__(
        self, model: mesa.Model, stock_names: list[str], quota_names: list[str], policy: Records, base_pattern: Floats,
        settings: ManagementSettings,
    ) -> None:  # fmt: skip
        super().__init__(model)
        self.stock_names, self.quota_names, self.policy, self.settings = stock_names, quota_names, policy, settings
        self.rules: dict[str, HarvestRule] = {}
        self.tac = np.full(len(policy), np.nan)  # NaN where a stock has no quota
        self.reserved = np.zeros(len(policy))  # the part of it that fleets outside the model take
        self._base_pattern = base_pattern  # (season, cell): the base year's F over its Fbar
        self._set_in: dict[int, int] = {}
        self._counts: deque[Floats] = deque()

    def observe(self, population: Population) -> None:
        """Count the stocks in January."""
        self._counts.append(population.assumed_numbers.copy())
        while len(self._counts) > self.settings.observation_lag + 1:
            self._counts.popleft()

    def suspend_tacs(self, population: Population) -> None:
        """Leave every stock without quota this year."""
        self.tac[:], self.reserved[:], population.other_scale[:] = np.nan, 0.0, 1.0
        self._set_in.clear()

    def set_tacs(self, population: Population, year: int, last_f: Floats, draws: Floats) -> None:
        """Set this year's TACs, given last year's Fbar and a standard normal draw for each stock."""
        settings = self.settings
        managed = (self.policy["rule"] != NONE) | [name in self.rules for name in self.stock_names]
        self.tac[~managed], self.reserved[~managed], population.other_scale[~managed] = np.nan, 0.0, 1.0
        self._set_in = {s: since for s, since in self._set_in.items() if managed[s]}
        for s in np.flatnonzero(managed).tolist():
            policy = self.policy[s]
            own_rule, rule, f = self.rules.get(self.stock_names[s]), policy["rule"], None
            if own_rule is None and (rule == FIXED or (s not in self._set_in and not math.isnan(policy["tac"]))):
                self.tac[s], self._set_in[s] = policy["tac"], year
            elif s not in self._set_in or year - self._set_in[s] >= settings.interval:
                view = self._assess(population, s, year, last_f[s], draws[s])
                tac, f = (self._ask(own_rule, view), None) if own_rule else self._advise(population, s, view)
                if settings.max_change is not None and view.last_tac:  # A closed fishery may reopen at any level.
                    low, high = (1.0 - settings.max_change) * view.last_tac, (1.0 + settings.max_change) * view.last_tac
                    tac, f = (tac, f) if low <= tac <= high else (min(max(tac, low), high), None)
                self.tac[s], self._set_in[s] = tac, year
            perfect = not (settings.observation_cv or settings.observation_bias or settings.observation_lag)
            self._reserve_for_others(population, s, f if perfect and rule != YIELD_PER_RECRUIT else None)

    def allocate(self, fleet: Fleet, catches: Floats | None) -> Quotas:
        """Return the year's quotas, shared by holdings or else by `catches` (activity, stock) (Pascoe et al., Eq. 9)."""
        policy, managed = self.policy, ~np.isnan(self.tac)
        in_force, first_stock = np.unique(policy["quota"][managed], return_index=True)
        terms = policy[managed][first_stock]
        of_stock = np.where(managed, np.searchsorted(in_force, policy["quota"]), -1)
        if left_out := [self.stock_names[s] for s in np.flatnonzero(~managed) if policy["quota"][s] in in_force]:
            raise RunError(
                f'"{left_out[0]}" has no TAC, but shares its quota with a stock that has. Give it a rule too.'
            )
        shares, metier_shares = fleet.holdings.copy(), fleet.metier_holdings
        if shares.min() < 0.0 or not (shares.sum(axis=0) <= 1.0 + 1e-9).all():
            raise RunError("Holdings must not be negative, nor add up to more than a whole TAC.")
        if catches is not None:
            by_vessel, total = fleet.by_vessel(catches), catches.sum(axis=0)
            np.divide(by_vessel, total, out=shares, where=total > 0.0)
            own = by_vessel[fleet.activities["vessel"]]
            metier_shares = np.divide(catches, own, out=metier_shares.copy(), where=own > 0.0)
        tac = np.where(managed, self.tac - self.reserved, 0.0)
        return Quotas(
            [self.quota_names[quota] for quota in in_force], of_stock, tac, tac * (1.0 - policy["investor_share"]),
            shares, metier_shares, terms["over_quota_fee"].copy(), terms["banned"].copy(),
            np.where(managed, 0.0, policy["fixed_lease_price"]),
        )  # fmt: skip

    def _assess(self, population: Population, s: int, year: int, last_f: float, draw: float) -> Assessment:
        settings, biology = self.settings, population.biology
        # B.8 scales last year's F at age. A stock that nobody fished then is taken to be fished as in the base year.
        pattern = population.mortality / last_f if last_f > 1e-12 else self._base_pattern
        exploitation = Exploitation(biology, s, pattern)
        error = (1.0 + settings.observation_bias) * deviation(math.sqrt(math.log1p(settings.observation_cv**2)), draw)
        numbers = error * self._counts[0][exploitation.own]
        biomass, last_tac = float(numbers @ exploitation.weights[0]["stock"]), float(self.tac[s])
        known = None if math.isnan(last_tac) else last_tac
        return Assessment(self.stock_names[s], year, biomass, exploitation.ssb(numbers), known, exploitation, numbers)

    def _advise(self, population: Population, s: int, view: Assessment) -> tuple[float, float]:
        """Return the TAC of a built-in rule, and the F behind it."""
        policy = self.policy[s]
        if policy["rule"] == YIELD_PER_RECRUIT:
            return yield_per_recruit_tac(population, view._exploitation, view._numbers), math.nan
        targets = policy["target_f"], policy["target_biomass"], policy["limit_biomass"]
        f = control_rule(policy["rule"], view.ssb, *targets)
        return view.landings_at(f), f

    @staticmethod
    def _ask(rule: HarvestRule, view: Assessment) -> float:
        tac: Any = rule(view)
        if not isinstance(tac, Real) or isinstance(tac, bool) or not 0.0 <= float(tac) < math.inf:
            raise RunError(
                f'The harvest rule for "{view.stock}" returned {tac} in {view.year}. A TAC is a finite number of tonnes, '
                "zero or more."
            )
        return float(tac)

    def _reserve_for_others(self, population: Population, s: int, f: float | None) -> None:
        """Fleets outside the model keep their base-year share of F, and so take their part of the TAC."""
        stock = population.biology.stocks[s]
        own = slice(stock["first_cell"], stock["end_cell"])
        other = population.biology.cells["other_mortality"][own]
        if not other.any():
            return
        base, numbers = Exploitation(population.biology, s, self._base_pattern), population.assumed_numbers[own]
        f = base.f_for(numbers, self.tac[s]) if f is None else f
        population.other_scale[s] = f / self.policy["base_f"][s]
        theirs = base.landings_of(numbers, f, population.other_scale[s] * other)
        self.reserved[s] = min(theirs, self.tac[s])
