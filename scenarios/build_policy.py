"""From checked tables to how each stock is managed: its quota, its rule, and the targets that the rule aims at."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ..agents.rules import POLICY, RULES
from ..stocks.biology import Flags, Records
from ..stocks.reference import LIMIT_SHARE
from .cells import is_blank
from .checks import Tables, flag, rows_of
from .errors import Problems, suggest
from .tables import fold

if TYPE_CHECKING:
    from .fishery import Fishery

PROXY = 0.8  # of F_MSY: the stand-in for F at MEY (Pascoe et al. 2020)
_F_RULES = ("constant_f", "hockey_stick", "linear")


def named(key: str, names: list[str], among: list[str], problems: Problems) -> list[str]:
    """Return `names` as they are spelt in `among`."""
    spellings = {fold(name): name for name in among}
    for name in names:
        if fold(name) not in spellings:
            problems.append(f'{key}: there is no "{name}" in stocks.csv.{suggest(name, among)}')
    return [spellings[fold(name)] for name in names if fold(name) in spellings]


def quota_names(tables: Tables) -> np.ndarray:
    """Return the name of each stock's quota: its own, unless it shares one."""
    stocks = tables["stocks"]
    own = {fold(name): name for name in stocks["stock"]}
    pairs = zip(stocks["stock"], stocks["quota"], strict=True)
    return np.array([own.get(fold(quota), quota) or stock for stock, quota in pairs], dtype=object)


def build_policy(tables: Tables, fishery: "Fishery") -> Records:
    """Return a POLICY row for each stock. `fishery` is complete but for this."""
    stocks, settings, problems = tables["stocks"], fishery.settings, Problems()
    regime, scale = settings.regime, settings.fleet.scale

    def given(name: str, otherwise: object) -> np.ndarray:
        return np.where(is_blank(stocks[name]), np.array(otherwise), stocks[name])

    policy = np.zeros(len(stocks["stock"]), POLICY)
    policy["quota"], policy["base_f"] = rows_of(quota_names(tables), fishery.quota_names), fishery.base.f
    policy["tac"], policy["fixed_lease_price"] = scale * stocks["tac"], stocks["fixed_lease_price"]
    policy["banned"] = given("discards", regime.discards) == "banned"
    policy["over_quota_fee"] = given(
        "over_quota_fee", np.inf if regime.over_quota_fee is None else regime.over_quota_fee
    )
    policy["investor_share"] = given("investor_share", regime.investor_share)

    rule = _rules(tables, fishery, problems)
    if settings.management.top_species:
        rule[~_top_species(tables, fishery, policy["quota"], rule != "none")] = "none"
    policy["rule"] = rows_of(rule, RULES)
    first_member = np.unique(policy["quota"], return_index=True)[1][policy["quota"]]
    for term in (rule != "none", policy["banned"], policy["over_quota_fee"]):
        why = "stocks that share a quota must all have a TAC or none, and the same discards and over_quota_fee."
        flag(stocks, term != term[first_member], why, problems)
    others = np.add.reduceat(fishery.biology.cells["other_mortality"], fishery.biology.stocks["first_cell"]) > 0
    unshared = others & (rule != "none") & (is_blank(tables["activity"]["effort"]).any() | (fishery.base.f <= 0))
    flag(stocks, unshared, "to share its TAC with other fleets, activity.csv needs base-year effort.", problems)

    target = given("target", settings.management.target)
    no_f = np.isin(rule, _F_RULES) & is_blank(stocks["target_f"]) & (target == "current") & (fishery.base.f <= 0)
    flag(stocks, no_f, "the target is the current F, but base-year effort gives none. Give target_f.", problems)
    problems.raise_any()
    _set_targets(policy, tables, fishery, np.where(np.isin(rule, _F_RULES), target, ""))
    return policy


def _rules(tables: Tables, fishery: "Fishery", problems: Problems) -> np.ndarray:
    """A stock's own rule comes first, then its own TAC, then the rule for all, then its own target."""
    stocks, management = tables["stocks"], fishery.settings.management
    listed = stocks["model"] != "static"
    if management.stocks != "all":
        listed = np.isin(stocks["stock"], named("management.stocks", management.stocks, fishery.stock_names, problems))
    aims = ~is_blank(stocks["target_f"]) | ~is_blank(stocks["target"])
    general = management.rule if management.rule in _F_RULES else "constant_f"
    rule = np.where(aims, general, np.where(listed, management.rule, "none")).astype(object)
    rule[~is_blank(stocks["tac"])] = "fixed"
    rule = np.where(is_blank(stocks["rule"]), rule, stocks["rule"])
    for faulty, why in (
        ((rule == "fixed") & is_blank(stocks["tac"]), 'a fixed TAC for "{stock}" needs a figure in tac.'),
        ((rule == "fixed") & is_blank(stocks["rule"]) & aims, '"{stock}" has a fixed tac and a target. Empty one, or give a rule.'),
        ((stocks["model"] == "static") & ~np.isin(rule, ("none", "fixed")), 'static "{stock}" can only have a fixed TAC.'),
        ((stocks["model"] == "fox") & (rule == "yield_per_recruit"), '"{stock}" has no ages, so no yield per recruit.'),
    ):  # fmt: skip
        flag(stocks, faulty, why, problems)
    return rule


def _top_species(tables: Tables, fishery: "Fishery", quota: np.ndarray, managed: Flags) -> Flags:
    """Return which stocks are in a quota that is among some gear's most valuable (Pascoe et al. 2020, S10-S12)."""
    fleet, metiers = fishery.fleet, tables["metiers"]
    vessels, gear_of = (
        fleet.vessels[fleet.activities["vessel"]],
        dict(zip(metiers["metier"], metiers["gear"], strict=True)),
    )
    gear = np.array([gear_of.get(name, "") for name in fleet.metier_names], dtype=object)[fleet.activities["metier"]]
    gear = np.where(gear == "", np.array(fleet.fleet_names, dtype=object)[vessels["fleet"]], gear)
    days = fleet.activities["base_effort"] if fleet.activities["base_effort"].any() else fleet.habits()
    value = (
        days[:, np.newaxis] * fleet.catchability * fishery.base.value[fleet.pattern] * fleet.prices[vessels["sector"]]
    )
    top = np.zeros(len(fishery.quota_names), bool)
    for name in set(gear):
        by_quota = np.bincount(quota, value[gear == name].sum(axis=0) * managed, len(top))
        best = np.argsort(-by_quota, kind="stable")[: fishery.settings.management.top_species]
        top[best[by_quota[best] > 0]] = True
    return top[quota]


def _set_targets(policy: Records, tables: Tables, fishery: "Fishery", target: np.ndarray) -> None:
    stocks, scale = tables["stocks"], fishery.settings.fleet.scale
    policy["target_f"] = stocks["target_f"]
    policy["target_biomass"], policy["limit_biomass"] = (
        scale * stocks["target_biomass"],
        scale * stocks["limit_biomass"],
    )

    @cache
    def mey():  # noqa: ANN202
        from .mey import find_mey

        return find_mey(fishery)

    for s in np.flatnonzero(stocks["model"] != "static"):
        row, exploitation = policy[s], fishery.exploitation(s)
        if np.isnan(row["limit_biomass"]):
            row["limit_biomass"] = LIMIT_SHARE * exploitation.unfished_ssb()
        if not target[s]:
            continue
        if np.isnan(row["target_f"]) and target[s] == "mey":
            row["target_f"] = mey().f[s]
            row["target_biomass"] = mey().ssb[s] if np.isnan(row["target_biomass"]) else row["target_biomass"]
        elif np.isnan(row["target_f"]) and target[s] == "current":
            row["target_f"] = row["base_f"]
        elif np.isnan(row["target_f"]):
            row["target_f"] = exploitation.reference_points().f_msy * (PROXY if target[s] == "proxy" else 1.0)
        if np.isnan(row["target_biomass"]):
            row["target_biomass"] = exploitation.steady_ssb(row["target_f"])
