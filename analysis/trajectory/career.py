"""When a vessel came or left, and why, and the shares that it bought and sold."""

import math
from collections.abc import Mapping

import pandas as pd

from ...scenarios.experiments import Results
from ...scenarios.inputs.settings import Settings
from ..cases.annuities import interest_on_shares
from ..cases.tallies import read_kept
from ..display.numerals import decimals_for, fixed
from ..display.sheets import Sheet


def read_career(results: Results, name: str, cases: list[str], replicate: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the vessel's rows of the register, bar `present`, and its sales, where what it sold is negative."""
    where = {"case": cases, "replicate": replicate}
    changes = read_kept(
        results, "register", ["case", "year", "change", "reason", "like", "cover"], vessel=name, **where
    )
    columns = ["case", "year", "stock", "share", "tonnes", "share_price"]
    bought, sold = (read_kept(results, "share_sales", columns, **where, **{side: name}) for side in ("buyer", "seller"))
    sales = pd.concat([bought, sold.assign(share=-sold["share"], tonnes=-sold["tonnes"])])
    return changes.loc[changes["change"] != "present"], sales.sort_values("year", kind="stable", ignore_index=True)


def with_interest(years: pd.DataFrame, sales: pd.DataFrame, settings: Mapping[str, Settings]) -> pd.DataFrame:
    """Return the vessel's profit by `case` and `year`, with more rows for the interest on what it paid for shares."""
    parts = [years.loc[:, ["case", "year", "profit"]]]
    for case, own in sales.groupby("case"):
        rows = interest_on_shares(own.assign(replicate=0, buyer="it", seller="others"), settings[str(case)])
        parts.append(rows.loc[rows["vessel"] == "it", ["year", "profit"]].assign(case=case))
    return pd.concat(parts, ignore_index=True)


def career_sheet(changes: pd.DataFrame) -> Sheet:
    rows = [
        [case, str(year), change, _why(reason, like, cover)]
        for case, year, change, reason, like, cover in changes.itertuples(index=False)
    ]
    note = "Costs here are fixed and capital costs, and earnings are after quota is charged at its lease price."
    return Sheet("Coming and leaving", ["", "January of", "it", "why"], rows, note, names=4)


def share_sheet(sales: pd.DataFrame, currency: str) -> Sheet:
    groups = sales.assign(paid=sales["tonnes"] * sales["share_price"]).groupby(["case", "stock"], sort=False)
    sums = groups.agg(first=("year", "min"), last=("year", "max"), share=("share", "sum"), paid=("paid", "sum"))
    decimals = decimals_for(100 * float(sums["share"].abs().max()), 3)
    rows = [
        [case, stock, f"{first} to {last}", fixed(100 * share, decimals, True), fixed(paid, signed=True)]
        for case, stock, first, last, share, paid in sums.reset_index().itertuples(index=False)
    ]
    note = "What it sold, and was paid, is negative. The payments are in no account; its NPV has their interest."
    return Sheet("Shares bought for good", ["", "stock", "years", "% of TAC", f"paid, {currency}"], rows, note, names=3)


def _why(reason: str, like: str, cover: float) -> str:
    earned = "lost money before its fixed costs" if not cover >= 0.0 else f"had earned {cover:.0%} of its costs"
    if reason == "losses":
        return "it had stayed in port, or earned nothing" if math.isclose(cover, 0.0, abs_tol=1e-9) else f"it {earned}"
    if reason == "profits":
        return f'"{like}" {earned}'
    return f'add_vessel, like "{like}"' if reason == "added" else "Vessel.remove"
