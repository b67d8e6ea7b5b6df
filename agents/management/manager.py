"""The agent that sets TACs and allocates them."""

import math
from collections.abc import Callable
from numbers import Real
from typing import NamedTuple

import mesa
import numpy as np

from ...arrays import Flags, Floats, Records, copy_rows
from ...errors import InputError, RunError, suggest
from ...stocks.biology import Biology
from ...stocks.population import Population
from ...stocks.recruitment import deviation
from ...stocks.reference import Exploitation
from ..fleet import Fleet
from .assessments import Assessments
from .quotas import Quotas
from .rules import FIXED, NONE, YIELD_PER_RECRUIT, Assessment, HarvestRule, control_rule, limit_change
from .settings import ManagementSettings
from .yield_per_recruit import yield_per_recruit_tac


class Jurisdiction(NamedTuple):
    """What the manager oversees."""

    stock_names: list[str]
    quota_names: list[str]
    population: Population
    fleet: Fleet
    base_pattern: Floats  # (season, cell): the base year's F over its Fbar


class _RuledStock(NamedTuple):
    """A stock's row of the policy, in numbers that Python reads quickly."""

    s: int
    rule: int
    tac: float
    tac_multiplier: float
    target_f: float
    target_biomass: float
    limit_biomass: float
    base_f: float
    is_shared: bool


class Manager(mesa.Agent):
    """Sets each stock's TAC by the rule in `policy`, or by a user's function in `rules`, keyed by the stock's name."""

    def __init__(
        self, model: mesa.Model, jurisdiction: Jurisdiction, policy: Records, settings: ManagementSettings
    ) -> None:
        super().__init__(model)
        self.stock_names, self.quota_names, self._population, self._fleet, base_pattern = jurisdiction
        self.policy, self.settings = policy, settings
        self.rules: dict[str, HarvestRule] = {}
        self.tac = np.full(len(policy), np.nan)  # NaN where a stock has no quota
        self.reserved = np.zeros(len(policy))  # the part of it that fleets outside the model take
        self.quotas: Quotas | None = None

        self._assessments = Assessments(population=self._population, base_pattern=base_pattern)
        self._assessments.weights = self._population.biology.weights
        self._assessments.with_zeros(season=len(base_pattern), cell=base_pattern.shape[1])
        self._counts: list[Floats] = []  # every January's numbers, since an event may lengthen the lag
        self._set_in: dict[int, float] = {}  # the year in which each stock's TAC was set
        self._stated: list[float] = policy["tac"].tolist()  # the scenario's TACs, as last seen
        self._ruled: list[_RuledStock] = []
        self._basis: object = None  # `_ruled` and the terms of `quotas` stand for as long as this does

    @property
    def years_begun(self) -> int:
        return len(self._counts)

    def apply_event(self, settings: ManagementSettings, base_pattern: Floats, restated: Flags) -> None:
        """Take up what an event leaves. A TAC that it `restated` is imposed, even if the figure is as it was."""
        self.settings, self._basis, self._assessments.base_pattern = settings, None, base_pattern
        self._stated = np.where(restated, np.nan, self._stated).tolist()

    def set_tacs(self, year: int, quotas_apply: bool, draws: Callable[[], Floats]) -> None:
        """Count the stocks and set this year's TACs. `draws` gives a standard normal draw for each stock."""
        self._counts.append(self._population.assumed_numbers.copy())
        stated = self._stated
        if (basis := (quotas_apply, self.policy.tobytes(), *self.rules)) != self._basis:
            self._basis = basis
            self._review_policy(quotas_apply)
        errors = self._observation_errors(draws)
        for stock in self._ruled:
            f = self._set_tac(stock, year, errors[stock.s], is_restated=stock.tac != stated[stock.s])
            if stock.is_shared:
                self._reserve_for_others(stock, f)

    def allocate_quota(self, last_catch: Floats | None) -> Quotas:
        """Return the year's quotas, shared by holdings or else by the `last_catch` (activity, stock)."""
        fleet, quotas = self._fleet, self.quotas or self._draw_up_terms()
        if self.rules and self.reserved.any() and not fleet.activities["base_effort"].any():
            name = self.stock_names[int(self.reserved.argmax())]
            raise RunError(f'To share the TAC of "{name}" with other fleets, activity.csv needs base-year effort.')
        shares, quotas.metier_shares = (
            (fleet.holdings, None) if last_catch is None else shares_of_catch(fleet, last_catch)
        )
        if shares is not quotas.shares:
            quotas.shares = shares
        if not quotas.share_out(self.tac, self.reserved, fleet):
            raise RunError("Holdings must not be negative, nor add up to more than a whole TAC.")
        self.quotas = quotas
        return quotas

    def _review_policy(self, quotas_apply: bool) -> None:
        """List the stocks that have a TAC, and withdraw any other's."""
        for name in self.rules.keys() - set(self.stock_names):
            raise InputError(f'rules: there is no stock "{name}".{suggest(name, self.stock_names)}')
        policy, has_tac = self.policy, self.policy["rule"] != NONE
        has_tac[[self.stock_names.index(name) for name in self.rules]] = True
        has_tac &= quotas_apply
        rows = has_tac.nonzero()[0]
        columns = (policy[name][rows].tolist() for name in _RuledStock._fields[1:-1])
        shared = self._population.biology.is_shared()[rows].tolist()
        self._ruled = list(map(_RuledStock, rows.tolist(), *columns, shared))
        self._set_in = {s: year for s, year in self._set_in.items() if has_tac[s]}
        self._stated = policy["tac"].tolist() if quotas_apply else self._stated
        self.tac[~has_tac], self.reserved[:], self._population.other_scale[:] = np.nan, 0.0, 1.0
        self._assessments.weights = _charged_weights(self._population.biology, policy["on_catch"])
        self.quotas = None

    def _observation_errors(self, draws: Callable[[], Floats]) -> list[float]:
        bias, cv = self.settings.observation_bias, self.settings.observation_cv
        if not (cv and self._ruled):
            return [1.0 + bias] * len(self.stock_names)
        sd = math.sqrt(math.log1p(cv**2))
        return [(1.0 + bias) * deviation(sd, draw) for draw in draws().tolist()]

    def _set_tac(self, stock: _RuledStock, year: int, error: float, is_restated: bool) -> float | None:
        """Set one stock's TAC if it is due, and return the F that it will give, if that is known."""
        s, settings = stock.s, self.settings
        own_rule, is_first = self.rules.get(self.stock_names[s]), s not in self._set_in
        # A TAC stated beside a rule is the first, or one that an event imposes. The rule takes over from it.
        if own_rule is None and not math.isnan(stock.tac) and (is_first or stock.rule == FIXED or is_restated):
            self.tac[s] = stock.tac_multiplier * stock.tac
            self._set_in[s] = -math.inf if stock.rule == FIXED else year  # A rule that takes over waits no interval.
            return None
        if not is_first and year - self._set_in[s] < settings.interval:
            return None
        counted = self._counts[max(len(self._counts) - 1 - settings.observation_lag, 0)]
        biomass, ssb = self._assessments.assess(s, counted, error)
        last_tac, f = None if is_first else self.tac.item(s), None
        if own_rule is not None:
            advice = _ask(
                own_rule, Assessment(self.stock_names[s], year, biomass, ssb, last_tac, *self._as_assessed(s))
            )
        elif stock.rule == YIELD_PER_RECRUIT:
            exploitation, numbers = self._as_assessed(s)
            exploitation.weights = np.ascontiguousarray(self._assessments.weights[:, exploitation.own])
            advice = yield_per_recruit_tac(self._population, exploitation, numbers)
        else:
            f = control_rule(stock.rule, ssb, stock.target_f, stock.target_biomass, stock.limit_biomass)
            advice = self._assessments.landings_at(s, f)
        self.tac[s] = tac = limit_change(stock.tac_multiplier * advice, last_tac, settings.max_change)
        self._set_in[s] = year
        is_mistaken = settings.observation_cv or settings.observation_bias or settings.observation_lag
        return f if tac == advice and not is_mistaken else None

    def _as_assessed(self, s: int) -> tuple[Exploitation, Floats]:
        exploitation = Exploitation(self._population.biology, s, self._assessments.pattern.copy())
        return exploitation, self._assessments.numbers[exploitation.own].copy()

    def _reserve_for_others(self, stock: _RuledStock, f: float | None) -> None:
        """Fleets outside the model keep their base-year share of F, and so take their part of the TAC."""
        s, tac = stock.s, self.tac.item(stock.s)
        f = self._assessments.f_that_lands(s, tac) if f is None else f
        self._population.other_scale[s] = f / stock.base_f if stock.base_f > 0.0 else 1.0
        self.reserved[s] = min(self._assessments.other_landings_at(s, f), tac)

    def _draw_up_terms(self) -> Quotas:
        policy, quota_of = self.policy, self.policy["quota"].tolist()
        has_tac: Flags = ~np.isnan(self.tac)
        member = dict(sorted((quota_of[stock.s], stock.s) for stock in self._ruled))  # of each quota in force
        place, members = {quota: k for k, quota in enumerate(member)}, list(member.values())
        of_stock = np.array([place.get(quota, -1) for quota in quota_of], np.int64)
        if (left_out := (of_stock >= 0) & ~has_tac).any():
            name = self.stock_names[int(left_out.argmax())]
            raise RunError(f'"{name}" has no TAC, but shares its quota with a stock that has. Give it a rule too.')
        terms = policy.take(members) if members else policy[:0]
        fee, banned = terms["over_quota_fee"] * terms["steepest_fee"], terms["banned"].copy()
        return Quotas(
            names=[self.quota_names[quota] for quota in member],
            codes=np.array(list(member), np.int32),
            terms=terms,
            of_stock=of_stock,
            fee=fee,
            banned=banned,
            stops_fishing=banned & np.isinf(fee),
            stopping_stocks=(has_tac & policy["banned"] & np.isinf(policy["over_quota_fee"])).nonzero()[0],
            fixed_lease_price=np.where(has_tac, 0.0, policy["fixed_lease_price"]),
            on_catch=policy["on_catch"].copy(),
            investor_share=policy["investor_share"].copy(),
            shares=self._fleet.holdings,
        ).with_zeros(stock=len(policy), quota=len(member), vessel=len(self._fleet.vessels))


def _charged_weights(biology: Biology, on_catch: Flags) -> Records:
    """Return the weights of fish, with all that counts against a quota as `landed`."""
    if not np.count_nonzero(on_catch):
        return biology.weights
    weights, cells_each = copy_rows(biology.weights), biology.stocks["end_cell"] - biology.stocks["first_cell"]
    weights["landed"] += weights["discarded"] * on_catch.repeat(cells_each)
    return weights


def shares_of_catch(fleet: Fleet, catches: Floats) -> tuple[Floats, Floats]:
    """Return each vessel's share of `catches` (activity, stock), and each activity's share of its vessel's.

    These are Eqs. 8 and 9 of Pascoe et al. (2020). A stock that nobody caught stays with those who hold it.
    """
    by_vessel, total = fleet.sum_by_vessel(catches), catches.sum(axis=0)
    own = fleet.for_each_activity(by_vessel)
    shares = np.divide(by_vessel, total, out=fleet.holdings.copy(), where=total > 0.0)
    return shares, np.divide(catches, own, out=fleet.metier_holdings[fleet.activities["source"]], where=own > 0.0)


def _ask(rule: HarvestRule, view: Assessment) -> float:
    """Return the TAC of a user's rule, or stop the run."""
    tac = rule(view)
    tac = tac.item() if isinstance(tac, np.ndarray | np.generic) and tac.size == 1 else tac
    if not isinstance(tac, Real) or isinstance(tac, bool) or not 0.0 <= float(tac) < math.inf:
        raise RunError(
            f'The harvest rule for "{view.stock}" returned {tac!r} in {view.year}. A TAC is a finite number of tonnes, '
            "zero or more."
        )
    return float(tac)
