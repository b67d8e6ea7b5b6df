"""From judged runs to probabilities, the eco-viable space and its best strategies.

A run that failed counts as meeting no constraint. The large tables are summed a part at a time.
"""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...agents.management.rules import NONE
from ...scenarios.experiments import Results
from ...scenarios.scenario import Scenario
from ..measures.paired import paired_differences
from .constraints import CONSTRAINTS, RUNS, STOCKS, VESSEL_CONSTRAINTS, VESSELS, Constraints

MAX_NER, MAX_VIAB = "Max NER", "Max Viab"
UNDERCAUGHT = "uptake"
INDICATORS = ("ner", "net_wages", "price_index", "active_vessels")


def summarise(
    results: Results, scenario: Scenario, constraints: Constraints, targets: Mapping[str, list[float]]
) -> dict[str, pd.DataFrame]:
    """Return the tables of a `Viability`. `targets` has each gridded stock's target F in every case."""
    thresholds, count, runs = scenario.settings.viability, results.replicates, results.read(RUNS)
    needed = max(math.ceil(thresholds.probability * count - 1e-9), 1)  # replicates, so that 90 of 100 is enough
    cases, by_case = pd.Index(results.cases, name="case"), runs.groupby("case", sort=False)
    finished, met = by_case.size(), by_case[[*CONSTRAINTS, "viable"]].sum().reindex(cases, fill_value=0)
    stocks = _stocks(results, scenario, constraints, finished, needed)
    vessels = _sums(results, VESSELS, "vessel", VESSEL_CONSTRAINTS)
    uptake = stocks.pivot(index="case", columns="stock", values="uptake").reindex(index=cases, columns=list(targets))

    grid = pd.DataFrame({f"f_{stock}": values for stock, values in targets.items()}, index=cases)
    grid["in_domain"] = (uptake >= thresholds.uptake - 1e-9).all(axis=1)
    grid["eco_viable"] = grid["in_domain"] & (met["viable"] >= needed)
    grid["binding"] = met[list(CONSTRAINTS)].idxmin(axis=1).where(grid["in_domain"], UNDERCAUGHT)
    grid["binding"] = grid["binding"].mask(grid["eco_viable"], "")
    held = stocks[~stocks["exempt"] & stocks["limit_biomass"].notna()]
    weakest = held.sort_values("probability", kind="stable").groupby("case")["stock"].first().reindex(cases)
    slackest = uptake.fillna(0.0).idxmin(axis=1).where(grid["binding"] == UNDERCAUGHT)
    grid["binding_stock"] = weakest.where(grid["binding"] == "biological", slackest).fillna("")
    grid = grid.join([(met / count).add_prefix("p_"), uptake.add_prefix("uptake_"), by_case[list(INDICATORS)].mean()])
    for name, column, sign in (
        ("ner", "lowest_ner", 1),
        ("net_wages", "lowest_net_wages", 1),
        ("price_index", "highest_price_index", -1),
    ):
        best_first = runs.sort_values(column, ascending=sign < 0)
        grid[f"guaranteed_{name}"] = best_first.groupby("case").nth(needed - 1).set_index("case")[column]
    grid["viable_stocks"] = stocks.groupby("case")["viable"].sum().reindex(cases, fill_value=0)
    counts = (vessels >= needed).groupby("case").sum().reindex(cases, fill_value=0)
    grid = grid.join(counts.add_suffix("_vessels")).assign(runs=finished.reindex(cases, fill_value=0))

    grid = grid.reset_index()
    strategies = _strategies(grid)
    return {
        "grid": grid,
        "strategies": strategies,
        "differences": _differences(runs, strategies),
        "stocks": stocks,
        "vessels": (vessels / count).add_prefix("p_").reset_index(),
    }


def _sums(results: Results, table: str, key: str, columns: tuple[str, ...]) -> pd.DataFrame:
    keys = ["case", key]
    parts: list[pd.DataFrame] = []
    for part in results.read_parts(table, [*keys, *columns]):
        parts.append(part.groupby(keys, sort=False).sum())
        if len(parts) > 10:
            parts = [pd.concat(parts).groupby(keys, sort=False).sum()]
    return pd.concat(parts).groupby(keys, sort=False).sum()


def _stocks(
    results: Results, scenario: Scenario, constraints: Constraints, finished: pd.Series, needed: int
) -> pd.DataFrame:
    sums = _sums(results, STOCKS, "stock", ("above_limit", "lowest_ssb", "tac", "landings")).reset_index()
    fishery = scenario.fishery
    s = pd.Index(fishery.stock_names).get_indexer(pd.Index(sums["stock"]))
    means = sums[["lowest_ssb", "tac", "landings"]].div(sums["case"].map(finished), axis=0)
    means = means.map(lambda value: float(f"{value:.12g}"))  # The order of summing depends on the format.
    quota = means.groupby([sums["case"].to_numpy(), fishery.policy["quota"][s]]).transform("sum")
    managed = fishery.policy["rule"][s] != NONE
    closed = np.where(managed, 1.0, np.nan)  # All of a zero TAC is caught.
    limit = constraints.limits[-1, s]
    return sums[["case", "stock"]].assign(
        probability=(sums["above_limit"] / results.replicates).where(~np.isnan(limit)),
        viable=(sums["above_limit"] >= needed) & ~np.isnan(limit),
        exempt=np.isin(s, constraints.exempt),
        limit_biomass=limit,
        lowest_ssb=means["lowest_ssb"],
        tac=means["tac"].where(managed | (means["tac"] > 0)),
        landings=means["landings"],
        uptake=(quota["landings"] / quota["tac"]).where(quota["tac"] > 0, closed),
    )


def _strategies(grid: pd.DataFrame) -> pd.DataFrame:
    """Among strategies with equally many viable vessels, Max Viab pays the crews most."""
    viable = grid[grid["eco_viable"]]
    orders = {MAX_NER: ["ner"], MAX_VIAB: ["viable_vessels", "net_wages", "ner"]}
    best = [viable.sort_values(by, ascending=False, kind="stable").head(1) for by in orders.values()]
    columns = ["case", *grid.filter(regex="^f_"), "p_viable", *INDICATORS, "viable_vessels"]
    table = pd.concat(best, ignore_index=True)[columns]
    table.insert(0, "strategy", pd.Series(list(orders)[: len(table)], dtype=str))
    return table


def _differences(runs: pd.DataFrame, strategies: pd.DataFrame) -> pd.DataFrame:
    """Max Viab less Max NER, under the same recruitment."""
    columns = ["indicator", "difference", "low", "high", "pairs"]
    if strategies["case"].nunique() < 2:
        return pd.DataFrame(columns=pd.Index(columns))
    both = runs[runs["case"].isin(strategies["case"])].melt(["case", "replicate"], list(INDICATORS), "indicator")
    return paired_differences(both, "value", strategies["case"].iloc[0], by="indicator")[columns]
