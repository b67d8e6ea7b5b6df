"""From checked tables to how each stock is managed: its quota, its rule, and the targets that the rule aims at."""

import warnings
from collections.abc import Mapping

import numpy as np

from ...agents.management.manager import shares_of_catch
from ...agents.management.rules import F_RULES, ICES, POLICY, RULES
from ...arrays import Flags, Floats, Records
from ...stocks.reference import FLAT_TOP, LIMIT_SHARE
from ..errors import InputWarning, Problems
from ..inputs.cells import is_blank
from ..inputs.links import named
from ..inputs.rows import Cells, Tables, flag, rows_of
from ..tables import fold
from .balancing import add_balancing_rules
from .fishery import Fishery
from .mey import find_mey

PROXY = 0.8  # of F_MSY: the stand-in for F at MEY (Pascoe et al. 2020)
TRIGGER = 1.4  # times Blim: Bpa at a log error of 0.2 in SSB, which stands in for a Btrigger that is not given
_F_RULE_NAMES = [RULES[code] for code in F_RULES]


def quota_names(tables: Tables) -> np.ndarray:
    """Return the name of each stock's quota: its own, unless it shares one."""
    stocks = tables["stocks"]
    own = {fold(name): name for name in stocks["stock"]}
    pairs = zip(stocks["stock"], stocks["quota"], strict=True)
    return np.array([own.get(fold(quota), quota) or stock for stock, quota in pairs], dtype=object)


def build_policy(tables: Tables, fishery: Fishery, current_f: Floats) -> Records:
    """Return a POLICY row for each stock. `fishery` is complete but for this, and for shares allocated by MEY.

    `current_f` is the F that the base year bore, which no event changes.
    """
    stocks, settings, problems = tables["stocks"], fishery.settings, Problems()
    regime, scale = settings.regime, settings.fleet.scale

    def given(name: str, otherwise: object) -> np.ndarray:
        return np.where(is_blank(stocks[name]), np.array(otherwise), stocks[name])

    policy = fishery.policy = np.zeros(len(stocks["stock"]), POLICY)
    policy["quota"], policy["base_f"] = rows_of(quota_names(tables), fishery.quota_names), fishery.base.f
    policy["tac"], policy["fixed_lease_price"] = scale * stocks["tac"], stocks["fixed_lease_price"]
    policy["tac_multiplier"] = stocks["tac_multiplier"]
    policy["banned"] = given("discards", regime.discards) == "banned"
    policy["on_catch"] = given("quota_basis", regime.quota_basis) == "catch"
    policy["over_quota_fee"] = given(
        "over_quota_fee", np.inf if regime.over_quota_fee is None else regime.over_quota_fee
    )
    policy["investor_share"] = given("investor_share", regime.investor_share)

    rule = _rules(tables, fishery, problems)
    if count := settings.management.top_species:
        gear_of = dict(zip(tables["metiers"]["metier"], tables["metiers"]["gear"], strict=True))
        rule[~most_valuable(fishery, gear_of, rule != "none", count)] = "none"
    policy["rule"] = rows_of(rule, RULES)
    first_member = np.unique(policy["quota"], return_index=True)[1][policy["quota"]]
    for term in (rule != "none", policy["banned"], policy["over_quota_fee"]):
        why = "stocks that share a quota must all have a TAC or none, and the same discards and over_quota_fee."
        flag(stocks, term != term[first_member], why, problems)
    others = fishery.biology.is_shared()
    unshared = others & (rule != "none") & (is_blank(tables["activity"]["effort"]).any() | (fishery.base.f <= 0))
    flag(stocks, unshared, "to share its TAC with other fleets, activity.csv needs base-year effort.", problems)

    add_balancing_rules(tables, fishery, problems)
    target = given("target", settings.management.target)
    no_f = np.isin(rule, _F_RULE_NAMES) & is_blank(stocks["target_f"]) & (target == "current") & (current_f <= 0)
    flag(stocks, no_f, "the target is the current F, but base-year effort gives none. Give target_f.", problems)
    problems.raise_any()
    _set_targets(stocks, fishery, np.where(np.isin(rule, _F_RULE_NAMES), target, ""), current_f)
    if regime.allocation == "mey":
        fleet = fishery.fleet
        fleet.holdings, by_metier = shares_of_catch(fleet, find_mey(fishery)[0].by_activity)
        fleet.metier_holdings[fleet.activities["source"]] = by_metier
    return policy


def _rules(tables: Tables, fishery: Fishery, problems: Problems) -> np.ndarray:
    """A stock's own rule comes first, then its own TAC, then the rule for those listed.

    A stock with a target of its own is fished at constant F, unless it is listed under another rule that has a target.
    """
    stocks, management = tables["stocks"], fishery.settings.management
    listed = stocks["model"] != "static"
    if management.stocks != "all":
        listed = np.isin(stocks["stock"], named("management.stocks", management.stocks, fishery.stock_names, problems))
    aims = ~is_blank(stocks["target_f"]) | ~is_blank(stocks["target"])
    general = np.where(listed & (management.rule in _F_RULE_NAMES), management.rule, "constant_f")
    rule = np.where(aims, general, np.where(listed, management.rule, "none")).astype(object)
    rule[~is_blank(stocks["tac"])] = "fixed"
    rule = np.where(is_blank(stocks["rule"]), rule, stocks["rule"])
    fixed, model = rule == "fixed", stocks["model"]
    for faulty, why in (
        (fixed & is_blank(stocks["tac"]), 'a fixed TAC for "{stock}" needs a figure in tac.'),
        (fixed & is_blank(stocks["rule"]) & aims, '"{stock}" has a fixed tac and a target. Empty one, or give a rule.'),
        ((model == "static") & ~fixed & (rule != "none"), 'static "{stock}" can only have a fixed TAC.'),
        ((model == "fox") & (rule == "yield_per_recruit"), '"{stock}" has no ages, so no yield per recruit.'),
    ):
        flag(stocks, faulty, why, problems)
    return rule


def most_valuable(fishery: Fishery, gear_of: Mapping[str, str], among: Flags, count: int) -> Flags:
    """Return which stocks are in one of some gear's `count` most valuable quotas (Pascoe et al. 2020, S10-S12).

    Only the stocks `among` compete. A metier with no gear is grouped by its vessel's fleet.
    """
    fleet, quota = fishery.fleet, fishery.policy["quota"]
    activities, vessels = fleet.activities, fleet.for_each_activity(fleet.vessels)
    gear = np.array([gear_of.get(name, "") for name in fleet.metier_names], dtype=object)[activities["metier"]]
    gear = np.where(gear == "", np.array(fleet.fleet_names, dtype=object)[vessels["fleet"]], gear)
    daily = fleet.catchability * fishery.base.value[fleet.pattern] * fleet.prices[vessels["sector"]] * among
    top, habits = np.zeros(len(fishery.quota_names), bool), fleet.activities["habit"]
    for name in set(gear):
        rows = gear == name
        days = activities["base_effort"][rows] if activities["base_effort"][rows].any() else habits[rows]
        value = np.bincount(quota, days @ daily[rows], len(top))
        best = np.argsort(-value, kind="stable")[:count]
        top[best[value[best] > 0]] = True
    return top[quota]


def _set_targets(stocks: Cells, fishery: Fishery, target: np.ndarray, current_f: Floats) -> None:
    """Fill in the targets that stocks.csv leaves empty. `target` is empty for a stock whose rule has none."""
    policy, scale = fishery.policy, fishery.settings.fleet.scale
    policy["target_f"] = stocks["target_f"]
    for name in ("target_biomass", "limit_biomass"):
        policy[name] = scale * stocks[name]
    target = np.where((target == "") | is_blank(stocks["target_f"]), target, "given")
    if (at_mey := target == "mey").any():
        year, _ = find_mey(fishery)
        policy["target_f"][at_mey] = year.f[at_mey]
        np.copyto(policy["target_biomass"], year.ssb, where=at_mey & is_blank(stocks["target_biomass"]))

    for s in np.flatnonzero(stocks["model"] != "static").tolist():
        row, exploitation = policy[s], fishery.exploitation(s)
        if np.isnan(row["limit_biomass"]):
            row["limit_biomass"] = LIMIT_SHARE * exploitation.unfished_ssb()
        if target[s] == "current":
            row["target_f"] = current_f[s]
        elif target[s] in ("msy", "proxy"):
            points = exploitation.reference_points()
            row["target_f"] = points.f_msy * (PROXY if target[s] == "proxy" else 1.0)
            if not points.peaked:
                message = (
                    f'The yield of "{stocks["stock"][s]}" rises with F for ever, so it has no F_MSY. Its rule takes '
                    f"the F that gives {FLAT_TOP:.0%} of the most, {points.f_msy:.3g}. Give target_f to aim at another."
                )
                warnings.warn(message, InputWarning, stacklevel=1)
        if target[s] and np.isnan(row["target_biomass"]):
            is_ices = row["rule"] == ICES
            row["target_biomass"] = (
                TRIGGER * row["limit_biomass"] if is_ices else exploitation.steady_ssb(row["target_f"])
            )
