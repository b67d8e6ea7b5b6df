"""The data of the report's vessel explorer, for as many vessels as keep the file small."""

import numpy as np
import pandas as pd

from ..cases.caveats import provenance
from ..cases.regimes import counted
from ..comparison import Comparison
from ..comparison.series import main_stocks, per_vessel
from ..trajectory.numbers import read_logs, spelt_as
from ..trajectory.tables import deals
from .page import Page, asset, packed

MOST_ROWS = 180_000  # of all its tables together, at about 45 bytes each
_RARE = ("implicit_costs", "transaction_costs")
EXTREMES = 5  # winners and losers of each change that are always kept


def add_explorer(page: Page, comparison: Comparison, wanted: list[str]) -> None:
    results, fleet_years = comparison.results, comparison.tallies.fleet_years
    if comparison.vessels.empty:
        return
    ranked = _ranked(comparison, wanted)
    finished = fleet_years.groupby("replicate")["case"].nunique()
    replicate = int(finished.index[int(finished.argmax())])  # the first with no failed case
    years = sum(comparison.last_years[case] - first + 1 for case, first in comparison.first_years.items())
    candidates = ranked[: max(MOST_ROWS // (3 * years), len(wanted), 1)]
    tables = log_tables(comparison, candidates, replicate)
    rows = pd.concat(table["vessel"] for table in tables.values()).value_counts().reindex(candidates, fill_value=0)
    kept = candidates[: max(int((rows.cumsum() <= MOST_ROWS).sum()), len(wanted), 1)]
    tables = {name: table.loc[table["vessel"].isin(kept)] for name, table in tables.items()}
    tables["fleets"] = fleet_means(comparison, replicate)
    tables["vessels"] = comparison.vessels.loc[comparison.vessels["vessel"].isin(kept)]
    page.data["explorer"] = {
        "cases": comparison.cases,
        "currency": results.settings.currency,
        "stocks": main_stocks(comparison.stock_years),
        "tables": {name: packed(table) for name, table in tables.items()},
    }

    page.section("vessels", "Vessel explorer")
    if len(kept) < len(ranked):
        page.say(
            f"To keep this file small, it holds {len(kept):,} of the {len(ranked):,} vessels: the greatest winners and "
            "losers, and a random sample of each fleet. The option --vessel of quotasim report adds any other.",
            kind="warning",
        )
    several = f"The list has means over replicates; a vessel's years are those of replicate {replicate}."
    page.say(several * (results.replicates > 1), provenance(results.settings), kind="note")
    if tables["catches"]["allocated"].notna().any() and tables["catches"]["shadow_price"].isna().all():
        page.say("These results hold no shadow prices.", kind="note")
    page.add(asset("explorer.html"))


def log_tables(comparison: Comparison, vessels: list[str], replicate: int) -> dict[str, pd.DataFrame]:
    """Return the years, activity, catches, cover and trades of some vessels, as explorer.js reads them."""
    logs = read_logs(comparison.results, vessels, comparison.cases, replicate)
    days = logs.activity.groupby(["case", "year", "vessel", "metier"], sort=False)["effort"].sum()
    unused = ["fleet", "revenue", "fees", *(name for name in _RARE if not logs.years[name].any())]
    tables = {
        "years": logs.years.drop(columns=unused),
        "activity": days.reset_index(),
        "catches": logs.catches.drop(columns="catch"),
        "cover": logs.cover.drop(columns=["allocated", "leased"]),
        "trades": deals(logs.trades.assign(way=np.where(logs.trades["tonnes"] > 0, "in", "out")), ["way"]),
    }
    return {name: counted(table, comparison.first_years) for name, table in tables.items()}


def fleet_means(comparison: Comparison, replicate: int) -> pd.DataFrame:
    fleet_years = comparison.tallies.fleet_years
    fleets = per_vessel(fleet_years.loc[fleet_years["replicate"] == replicate])
    return counted(fleets.loc[:, ["case", "year", "fleet", "effort", "profit"]], comparison.first_years)


def _ranked(comparison: Comparison, wanted: list[str]) -> list[str]:
    """Return all vessels, in the order in which they deserve a place."""
    npv = comparison.vessels.pivot(index="vessel", columns="case", values="npv")
    first = [spelt_as(name, list(npv.index)) for name in wanted]
    for pair in comparison.contrasts:
        if pair.case in npv and pair.baseline in npv:
            change = npv[pair.case] - npv[pair.baseline]
            first += [*change.nlargest(EXTREMES).index, *change.nsmallest(EXTREMES).index]
    shuffled = comparison.vessels.drop_duplicates("vessel").sample(frac=1, random_state=0)
    in_turn = shuffled["vessel"].iloc[np.argsort(shuffled.groupby("fleet").cumcount().to_numpy(), kind="stable")]
    return list(dict.fromkeys([*first, *in_turn]))
