"""Alzorriz et al. (2019): forward-looking vessels in two areas, with a quota on one species or on both."""

import math
from typing import TYPE_CHECKING

import pandas as pd

from ...scenarios.experiments import Results, run
from ...scenarios.scenario import load
from .reproduction import AS_PUBLISHED, Check, Reproduction, Section, within

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CITATION = "Alzorriz et al. (2019), Modelling long-term effects of management strategies in mixed fisheries"
ONE, TWO = "one quota", "two quotas"
CASES = {ONE: {"management.stocks": "species_1"}, TWO: {}}
BEFORE, FIRST, AFTER = range(20, 25), range(26, 27), range(35, 40)
POSSIBLE_DAYS = 8_000 * 12


def reproduce() -> Reproduction:
    scenario = load("two-areas", AS_PUBLISHED)
    tables = ["stocks", "fishery", "vessels", "activity", "ages"]
    alone = run(scenario, cases=CASES, tables=tables)
    trading = {f"{case}, open trade": keys | {"regime.trade": "open"} for case, keys in CASES.items()}
    traded = run(scenario, cases=trading, tables=tables)

    def figures() -> dict[str, "Figure"]:
        from ..seasonal import plots as seasonal

        periods = {"before": BEFORE, "after": AFTER}
        years = range(14, 41)  # The first catches from an unfished stock would dwarf the rest.
        return {
            "5-catches": seasonal.plot_catches(alone, years),
            "6-mortality-at-age": seasonal.plot_mortality_at_age(alone, periods),
            "7-yield-curves": seasonal.plot_yield_curves(alone, periods),
            "8-effort-and-accounts": seasonal.plot_effort_and_accounts(alone, years),
            "8-with-trade": seasonal.plot_effort_and_accounts(traded, years),
            "9-catch-by-area": seasonal.plot_catch_by_area(alone, years),
            "10-seasonal-effort": seasonal.plot_seasonal_effort(alone, periods),
            "11-vessel-spread": seasonal.plot_vessel_spread(alone, years),
        }

    return Reproduction(CITATION, [_published(alone), _trade(alone, traded)], figures)


def _means(results: Results, case: str, years: range) -> pd.Series:
    """Return the fishery's figures in a mean year, with each species' catch and the uptake of all quotas."""
    fishery, stocks = (results.read(table, case=case, year=years) for table in ("fishery", "stocks"))
    managed = stocks.dropna(subset="tac")
    uptake = managed["landings"].sum() / managed["tac"].sum() if len(managed) else math.nan
    means = [fishery.loc[:, ["effort", "profit", "fees"]].mean(), stocks.groupby("stock")["catch"].mean()]
    return pd.concat([*means, pd.Series({"catch": means[1].mean(), "uptake": uptake})])


def _published(results: Results) -> Section:
    before = _means(results, TWO, BEFORE)
    first, after = (
        {case: 100 * (_means(results, case, years) / before - 1) for case in CASES} for years in (FIRST, AFTER)
    )
    days = results.read("activity", ["metier", "effort"], case=ONE, year=AFTER).groupby("metier")["effort"].sum()
    levels = [
        ("Years 20-24: catch of each species, t", 4.28, before["catch"], 2),
        ("Years 20-24: months spent fishing, %", 78, 100 * before["effort"] / POSSIBLE_DAYS, 0),
        ("Years 20-24: net revenue, EUR thousand", 131, before["profit"] / 1e3, 0),
        ("Years 35-39, one quota: effort in the south, %", 80, 100 * days["south"] / days.sum(), 0),
    ]
    changes = [
        ("Years 35-39, one quota: change in species 1's yield, %", 37, after[ONE]["species_1"]),
        ("Years 35-39, one quota: change in net revenue, %", 79, after[ONE]["profit"]),
        ("Years 35-39, two quotas: change in yield, %", 19, after[TWO]["catch"]),
        ("Years 35-39, two quotas: change in net revenue, %", 109, after[TWO]["profit"]),
        ("Year 26, one quota: change in effort, %", -46, first[ONE]["effort"]),
        ("Year 26, two quotas: change in effort, %", -65, first[TWO]["effort"]),
    ]
    checks = [within(what, level, float(ours), 0.05 * level, decimals) for what, level, ours, decimals in levels]
    checks += [within(what, change, float(ours), 6, 1) for what, change, ours in changes]
    note = (
        "The paper's values are read from its figures, bar the share in the south; its text gives other changes "
        "(+50%, +25% and -37.5%) that its figures do not. Changes are from years 20-24. Agreement is within 5% of a "
        "level, or 6 points of a change."
    )
    return Section("Open access, then quotas from year 26", checks, note)


def _trade(alone: Results, traded: Results) -> Section:
    checks = []
    for case, with_trade in zip(alone.cases, traded.cases, strict=True):
        pair = _means(alone, case, AFTER), _means(traded, with_trade, AFTER)
        for what, name, scale in (
            ("quota uptake, %", "uptake", 100),
            ("fines, EUR", "fees", 1),
            ("net revenue, EUR thousand", "profit", 1e-3),
        ):
            before, after = (scale * float(means[name]) for means in pair)
            checks.append(Check(f"{case.capitalize()}: {what}", before, after, decimals=1))
    note = "The paper has no trade, so both columns are ours: a mean year without trade, and with it."
    return Section("What open trade would do, in years 35-39", checks, note, "no trade", "open trade")
