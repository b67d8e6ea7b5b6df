"""The four outcomes of Pascoe et al. (2020, Table 5) for any experiment, and its cases ranked on them."""

import numpy as np
import pandas as pd

from ...scenarios.experiments import Results
from ..cases.tallies import RUN
from ..measures.dea import dea_efficiency
from ..measures.paired import mean_intervals
from ..measures.present_value import present_value

DESIRABLE, UNDESIRABLE = ["npv_profit", "biomass_gain"], ["fleet_reduction", "npv_discards"]
OUTCOMES = DESIRABLE + UNDESIRABLE
NEEDED = ("stocks", "fishery")


def rank_cases(results: Results) -> pd.DataFrame:
    """Return each case's mean outcomes, their DEA `efficiency`, and its `rank`, which efficient cases share.

    With several replicates, each outcome also has the `_low` and `_high` ends of its 95% interval.
    """
    return rank(outcomes(results))


def rank(runs: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(runs.groupby("case", sort=False)[OUTCOMES].mean()).reset_index()
    table["efficiency"] = dea_efficiency(table[DESIRABLE], table[UNDESIRABLE])
    table["rank"] = table["efficiency"].round(8).rank(method="min", ascending=False).astype(int)
    if len(set(runs["replicate"])) > 1:
        for name in OUTCOMES:
            interval = mean_intervals(runs, name)
            table[f"{name}_low"], table[f"{name}_high"] = interval["low"], interval["high"]
        table["replicates"] = runs.groupby("case", sort=False).size().to_numpy()
    return table


def outcomes(results: Results) -> pd.DataFrame:
    """Return the outcomes of each run. Fish are valued at base prices, so that scarcity does not pass for wealth."""
    fishery, first = results.scenario.fishery, first_year(results)
    years = results.read("fishery", [*RUN, "year", "profit", "investor_income", "active_vessels"])
    stocks = results.read("stocks", [*RUN, "year", "stock", "biomass", "discards", "other_discards"])
    price = fishery.price[pd.Index(fishery.stock_names).get_indexer(pd.Index(stocks["stock"]))]
    values = {"worth": stocks["biomass"] * price, "waste": (stocks["discards"] - stocks["other_discards"]) * price}
    by_year = stocks.assign(**values).groupby([*RUN, "year"], observed=True)[list(values)].sum()
    years = years.join(pd.DataFrame(by_year), on=[*RUN, "year"])
    years["profit"] += years["investor_income"]  # What investors are paid for quota is still the fishery's profit.

    tables = []
    for case, own in years.groupby("case", sort=False, observed=True):
        rate, last = results.settings_of(str(case)).discount_rate, own["year"].max()
        worth, boats = (
            own.pivot(index="replicate", columns="year", values=name) for name in ("worth", "active_vessels")
        )
        before = (
            boats[first - 1]
            if first - 1 in boats and boats[first - 1].to_numpy().all()
            else _vessels(results, str(case))
        )
        figures = (
            present_value(own, rate, first, "profit", ["replicate"]),
            (worth[last] - worth[max(first, own["year"].min())]) / (1.0 + rate) ** (last - first),
            100.0 * (1.0 - boats[last] / before),
            present_value(own, rate, first, "waste", ["replicate"]),
        )
        tables.append(pd.DataFrame(dict(zip(OUTCOMES, figures, strict=True))).reset_index().assign(case=case))
    return pd.concat(tables, ignore_index=True).loc[:, RUN + OUTCOMES]


def first_year(results: Results) -> int:
    """Return the year from which outcomes count: the first in which any case may have TACs."""
    cases = map(results.settings_of, results.cases)
    return min(of.first_managed_year if of.first_managed_year <= of.last_year else of.start_year for of in cases)


def _vessels(results: Results, case: str) -> int:
    """Return the vessels that fished in the base year, or all of them if none did."""
    fleet = results.scenario_of(case).fishery.fleet
    return int(np.count_nonzero(fleet.sum_by_vessel(fleet.activities["base_effort"]))) or len(fleet.names)
