"""The agent that sets TACs and allocates them."""

import math
from collections import deque
from numbers import Real

import mesa
import numpy as np

from ..stocks.biology import Flags, Floats, Records
from ..stocks.population import Population, weigh
from ..stocks.recruitment import deviation
from ..stocks.reference import Exploitation
from .errors import RunError
from .fleet import Fleet
from .quotas import Quotas, Terms, are_shares
from .rules import FIXED, NONE, YIELD_PER_RECRUIT, Assessment, HarvestRule, control_rule, limit_change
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
        self._set_in: dict[int, int] = {}  # the year in which each stock's TAC was set
        self._given: list[float] = policy["tac"].tolist()  # the scenario's TACs, as last seen
        self._counts: deque[Floats] = deque()
        self._terms: Terms | None = None  # They stand for as long as what they were drawn up from is the same.
        self._terms_basis = (b"", b"")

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
        rules, given = self.policy["rule"].tolist(), self.policy["tac"].tolist()
        shared = population.biology.is_shared()
        biomass, ssb = weigh(population.biology, self._counts[0])
        self.reserved[:], population.other_scale[:] = 0.0, 1.0
        ruled = [s for s, name in enumerate(self.stock_names) if rules[s] != NONE or name in self.rules]
        standing, self.tac[:] = self.tac.take(ruled), math.nan
        self.tac.put(ruled, standing)
        self._set_in = {s: self._set_in[s] for s in ruled if s in self._set_in}
        for s in ruled:
            own_rule, f = self.rules.get(self.stock_names[s]), None
            first = s not in self._set_in
            # A TAC given beside a rule is the first, or one that an event imposes. The rule takes over from it.
            stated = not math.isnan(given[s]) and (first or rules[s] == FIXED or given[s] != self._given[s])
            if own_rule is None and stated:
                self.tac[s], self._set_in[s] = given[s], year
            elif first or year - self._set_in[s] >= self.settings.interval:
                view = self._assess(population, s, year, biomass.item(s), ssb.item(s), last_f.item(s), draws.item(s))
                advice, f = (_ask(own_rule, view), None) if own_rule is not None else self._advise(population, s, view)
                self.tac[s] = tac = limit_change(advice, view.last_tac, self.settings.max_change)
                self._set_in[s], f = year, f if tac == advice else None
            if shared[s]:
                self._reserve_for_others(population, s, f)
        self._given = given

    def allocate(self, fleet: Fleet, catches: Floats | None) -> Quotas:
        """Return the year's quotas, shared by holdings or else by last year's `catches` (activity, stock)."""
        unmanaged = np.isnan(self.tac)
        basis = self.policy.tobytes(), unmanaged.tobytes()
        if self._terms is None or basis != self._terms_basis:
            self._terms, self._terms_basis = self._draw_up_terms(~unmanaged), basis
        if self.rules and self.reserved.any() and not fleet.activities["base_effort"].any():
            name = self.stock_names[int(self.reserved.argmax())]
            raise RunError(f'To share the TAC of "{name}" with other fleets, activity.csv needs base-year effort.')
        if not are_shares(fleet.holdings):
            raise RunError("Holdings must not be negative, nor add up to more than a whole TAC.")
        shares = (fleet.holdings, fleet.metier_holdings) if catches is None else shares_of_catch(fleet, catches)
        tac = self.tac - self.reserved
        tac[unmanaged] = 0.0
        return Quotas(self._terms, tac, tac * (1.0 - self.policy["investor_share"]), *shares)

    def _draw_up_terms(self, managed: Flags) -> Terms:
        policy, quota_of = self.policy, self.policy["quota"].tolist()
        member = dict(sorted((quota_of[s], s) for s in np.flatnonzero(managed).tolist()))  # of each quota in force
        place, members = {quota: k for k, quota in enumerate(member)}, list(member.values())
        of_stock = np.array([place.get(quota, -1) for quota in quota_of])
        if (left_out := (of_stock >= 0) & ~managed).any():
            name = self.stock_names[int(left_out.argmax())]
            raise RunError(f'"{name}" has no TAC, but shares its quota with a stock that has. Give it a rule too.')
        return Terms.of(
            names=[self.quota_names[quota] for quota in member],
            codes=np.array(list(member), np.int32),
            of_stock=of_stock,
            fee=policy["over_quota_fee"][members],
            banned=policy["banned"][members],
            fixed_lease_price=np.where(managed, 0.0, policy["fixed_lease_price"]),
        )

    def _assess(
        self, population: Population, s: int, year: int, biomass: float, ssb: float, last_f: float, draw: float
    ) -> Assessment:
        settings, biology = self.settings, population.biology
        # B.8 scales last year's F at age. A stock that nobody fished then is taken to be fished as in the base year.
        pattern = population.mortality / last_f if last_f > 1e-12 else self._base_pattern
        exploitation = Exploitation(biology, s, pattern)
        error = (1.0 + settings.observation_bias) * deviation(math.sqrt(math.log1p(settings.observation_cv**2)), draw)
        numbers, last_tac = error * self._counts[0][exploitation.own], self.tac.item(s)
        known = None if math.isnan(last_tac) else last_tac
        return Assessment(self.stock_names[s], year, error * biomass, error * ssb, known, exploitation, numbers)

    def _advise(self, population: Population, s: int, view: Assessment) -> tuple[float, float | None]:
        """Return the TAC of a built-in rule, and the F that it will give, if that is known."""
        policy, settings = self.policy[s], self.settings
        if (rule := int(policy["rule"])) == YIELD_PER_RECRUIT:
            return yield_per_recruit_tac(population, view._exploitation, view._numbers), None
        f = control_rule(rule, view.ssb, policy["target_f"], policy["target_biomass"], policy["limit_biomass"])
        mistaken = settings.observation_cv or settings.observation_bias or settings.observation_lag
        return view.landings_at(f), None if mistaken else f

    def _reserve_for_others(self, population: Population, s: int, f: float | None) -> None:
        """Fleets outside the model keep their base-year share of F, and so take their part of the TAC."""
        base = Exploitation(population.biology, s, self._base_pattern)
        numbers, other = population.assumed_numbers[base.own], base.cells["other_mortality"]
        f = base.f_for(numbers, self.tac[s]) if f is None else f
        population.other_scale[s] = f / base_f if (base_f := self.policy["base_f"][s]) > 0.0 else 1.0
        theirs = base.landings_of(numbers, f, population.other_scale[s] * other)
        self.reserved[s] = min(theirs, self.tac[s])


def shares_of_catch(fleet: Fleet, catches: Floats) -> tuple[Floats, Floats]:
    """Return each vessel's share of `catches` (activity, stock), and each activity's share of its vessel's.

    These are Eqs. 8 and 9 of Pascoe et al. (2020). A stock that nobody caught stays with those who hold it.
    """
    by_vessel, total = fleet.by_vessel(catches), catches.sum(axis=0)
    own = fleet.by_activity(by_vessel)
    shares = np.divide(by_vessel, total, out=fleet.holdings.copy(), where=total > 0.0)
    return shares, np.divide(catches, own, out=fleet.metier_holdings.copy(), where=own > 0.0)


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
