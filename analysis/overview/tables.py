"""A first look at any results: what each case was worth, and how the stocks ended."""

import pandas as pd

from ...scenarios.experiments import Results
from ..cases.regimes import first_years
from ..measures.paired import mean_intervals, paired_differences
from ..measures.present_value import present_value


def overview(results: Results) -> dict[str, pd.DataFrame]:
    """Return a few small tables by title, from whichever result tables were kept. Figures are means of replicates."""
    tables = {}
    if "fishery" in results.tables:
        years = first_years({case: results.settings_of(case) for case in results.cases})
        runs, currency = _runs(results, years), results.settings.currency
        means = runs.drop(columns="replicate").groupby("case", sort=False, observed=True).mean().reset_index()
        if results.replicates > 1:
            intervals = mean_intervals(runs, "NPV")
            means = means.assign(NPV_low=intervals["low"], NPV_high=intervals["high"], runs=intervals["replicates"])
        interval = ", with its 95% interval" * (results.replicates > 1)
        tables[f"Yearly means from {min(years.values())}, and the NPV of profit{interval} ({currency})"] = means
        if len(means) > 1 and len(set(years.values())) == 1:
            first = str(means["case"].iloc[0])
            shown = ["case", "difference", *["low", "high", "pairs"] * (results.replicates > 1)]
            title = f'NPV less that of "{first}", under the same random draws'
            tables[title] = paired_differences(runs, "NPV", first)[shown]
    if "stocks" in results.tables and len(results.cases) == 1:
        year = results.settings_of(next(iter(results.cases))).last_year
        columns = ["stock", "biomass", "ssb", "tac", "landings", "discards"]
        stocks = results.read("stocks", columns, year=year).groupby("stock", sort=False, observed=True).mean()
        tables[f"Stocks in {year} (tonnes)"] = stocks.reset_index()
    return tables


def _runs(results: Results, first: dict[str, int]) -> pd.DataFrame:
    figures, runs = ["effort", "active_vessels", "revenue", "profit"], []
    for case, years in results.read("fishery", ["case", "replicate", "year", *figures]).groupby("case", sort=False):
        npv = present_value(years, results.settings_of(str(case)).discount_rate, first[str(case)])
        means = years[years["year"] >= first[str(case)]].groupby(["case", "replicate"])[figures].mean()
        runs.append(means.assign(NPV=npv).reset_index())
    return pd.concat(runs, ignore_index=True)
