"""What the result tables do not say of the stocks: which are static, what their quotas count, and the unit of SSB."""

import contextlib
import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results
from ...scenarios.scenario import Scenario
from ..display.numerals import listed
from ..measures.overgrowth import growth_of_static_stocks, overgrown

MOST_REBUILT = 12  # cases with a base year of their own, whose static stocks are looked at
_MOVES_BASE_YEAR = re.compile(r"fleet\.scale|.*\.(model|biomass|landings|catchability|effort|count|discard_rate)")

OnCatch = dict[str, set[tuple[int, str]]]  # for each case, the years and stocks whose quota counts discards too


def ssb_units(scenario: Scenario) -> dict[str, str]:
    """Return the unit of SSB of each stock for which it is not tonnes."""
    stocks = scenario.tables["stocks"]
    return {stock: unit for stock, unit in zip(stocks["stock"], stocks.get("ssb_unit", []), strict=False) if unit}


def units_note(scenario: Scenario) -> str:
    stocks_in: dict[str, list[str]] = {}
    for stock, unit in ssb_units(scenario).items():
        stocks_in.setdefault(unit, []).append(stock)
    return " ".join(f"SSB of {listed(stocks)} is in {unit}, not tonnes." for unit, stocks in stocks_in.items())


def static_note(scenario: Scenario, in_full: bool = False) -> str:
    is_static = scenario.fishery.is_static()
    if not (names := np.array(scenario.fishery.stock_names)[is_static].tolist()):
        return ""
    which = "all" if is_static.all() else ", ".join(names) if in_full else listed(names)
    return f"Static stocks: {which}. Fishing never runs them down, so no result shows harm to them."


def static_warnings(results: Results, cases: Iterable[str]) -> list[str]:
    """Return a warning if, in any case and year, a static stock's mean landings are far past its base year's."""
    if "stocks" not in results.tables:
        return []
    cases = list(cases)
    moved = [case for case in cases if any(map(_MOVES_BASE_YEAR.fullmatch, results.cases[case]))]
    groups = [(results.scenario, list(set(cases) - set(moved)))]
    groups += [(results.scenario_of(case), [case]) for case in moved[:MOST_REBUILT]]
    growth = [
        growth_of_static_stocks(scenario, _mean_landings(results, scenario, own))
        for scenario, own in groups
        if own and scenario.fishery.is_static().any()
    ]
    return overgrown(pd.concat(growth)) if growth else []


def _mean_landings(results: Results, scenario: Scenario, cases: list[str]) -> pd.DataFrame:
    keys, static = ["case", "year", "stock"], np.array(scenario.fishery.stock_names)[scenario.fishery.is_static()]
    parts = results.read_parts("stocks", [*keys, "landings"], case=cases, stock=static.tolist())
    sums = pd.concat(part.groupby(keys)["landings"].agg(["sum", "size"]) for part in parts).groupby(keys).sum()
    return (sums["sum"] / sums["size"]).rename("landings").reset_index()


def quotas_on_catch(results: Results, cases: Sequence[str]) -> OnCatch:
    """Return the cases that have any quota on catch. If the inputs cannot be read back, the caveats say so."""
    found: OnCatch = {}
    with contextlib.suppress(InputError):
        scenario = results.scenario
        stated = [*scenario.tables["stocks"].columns, *(key for event in scenario.events for key in event.overrides)]
        for case in cases:
            is_mentioned = any(key.endswith("quota_basis") for key in (*stated, *results.cases[case]))
            if is_mentioned or results.settings_of(case).regime.quota_basis == "catch":
                found[case] = _on_catch(results.scenario_of(case))
    return {case: pairs for case, pairs in found.items() if pairs}


def _on_catch(scenario: Scenario) -> set[tuple[int, str]]:
    pairs, stage = set(), scenario.fishery
    for year in range(scenario.settings.start_year, scenario.settings.last_year + 1):
        stage = scenario.stages.get(year, stage)
        pairs |= {(year, stage.stock_names[s]) for s in np.flatnonzero(stage.policy["on_catch"])}
    return pairs


def is_on_catch(rows: pd.DataFrame, on_catch: OnCatch) -> np.ndarray:
    """Return for each row, with its case, year and stock, whether its discards count against quota."""
    if not on_catch:
        return np.zeros(len(rows), bool)
    triples = [(case, *pair) for case, pairs in on_catch.items() for pair in pairs]
    return pd.MultiIndex.from_frame(rows.loc[:, ["case", "year", "stock"]]).isin(triples)


def charged(rows: pd.DataFrame, on_catch: OnCatch, whose: str = "") -> pd.Series:
    """Return the tonnes set against each row's quota: landings, or catch. `whose` starts the columns' names."""
    return rows[f"{whose}landings"] + rows[f"{whose}discards"] * is_on_catch(rows, on_catch)
