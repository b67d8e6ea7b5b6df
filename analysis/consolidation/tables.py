"""The long run's tables, as they are printed: a column for each case."""

import math
from collections.abc import Sequence

import pandas as pd

from ..display.numerals import decimals_for, fixed
from ..display.sheets import INDENT, Sheet
from .numbers import Consolidation, means

MOST_STOCKS = 6
_TRANSFERS = "Payments for shares are no gain: a buyer's NPV bears the interest on them, and the seller's has it."


def long_run_sheet(numbers: Consolidation, cases: Sequence[str], currency: str) -> Sheet:
    """Return the fleet, its jobs and its holdings in the last year."""
    if numbers.years.empty:
        return Sheet("", [], [])
    years = means(numbers.years)
    last, moves = _last(years).set_index("case"), years.groupby("case")[["entered", "left"]].sum()
    rows = [
        _row("Vessels", last["vessels"], cases),
        _row(f"{INDENT}entered over the years", moves["entered"], cases),
        _row(f"{INDENT}left over the years", moves["left"], cases),
        *[_row("Lessors that have left", last["lessors"], cases)] * bool(last["lessors"].any()),
        *[_row("Jobs, full-time equivalents", last["jobs"], cases)] * bool(years["jobs"].any()),
        _row("Concentration of holdings", last["holdings_herfindahl"], cases, 4),
        _row("Concentration of landings", last["landings_herfindahl"], cases, 4),
        _row("Quota held by non-fishers, %", 100 * last["held_by_non_fishers"], cases, 1),
    ]
    note = "Concentration is the Herfindahl index over owners: 1/n for n equal ones, and 1 for a single one."
    if len(sales := numbers.share_prices):
        prices = _last(means(sales, "stock"), "stock").set_index("case")
        main = sales.groupby("stock", observed=True)["payments"].sum().nlargest(MOST_STOCKS).index
        rows.append([f"Latest share price, {currency} a tonne"])
        rows += [_row(f"{INDENT}{name}", prices.loc[prices["stock"] == name, "share_price"], cases) for name in main]
        note += f" {_TRANSFERS}"
    return Sheet(f"The long run: {_last_year(years)}", ["", *cases], rows, note)


def port_sheet(numbers: Consolidation, cases: Sequence[str]) -> Sheet:
    """Return the same for each port, beside the first year."""
    if numbers.ports.empty:
        return Sheet("", [], [])
    years, rows = means(numbers.ports, "port"), []
    first = years.loc[years["year"] == years.groupby("case")["year"].transform("min")]
    measures = (
        ("vessels", "Vessels", 1, None),
        ("jobs", "Jobs, full-time equivalents", 1, None),
        ("quota_share", "Share of quota held, %", 100, 1),
        ("landings_share", "Share of landings, %", 100, 1),
        ("held_by_non_fishers", "Its quota held by non-fishers, %", 100, 1),
        ("holdings_herfindahl", "Concentration of holdings", 1, 3),
        ("landings_herfindahl", "Concentration of landings", 1, 3),
    )
    for name, title, factor, decimals in (each for each in measures if years[each[0]].any()):
        decimals = _decimals(years[name]) if decimals is None else decimals
        before, after = (
            factor * each.pivot(index="port", columns="case", values=name).reindex(columns=list(cases))
            for each in (first, _last(years))
        )
        rows.append([title])
        for port, starts, ends in zip(after.index, before.to_numpy(), after.to_numpy(), strict=True):
            cells = (
                f"{fixed(start, decimals)} to {fixed(end, decimals)}" for start, end in zip(starts, ends, strict=True)
            )
            rows.append([f"{INDENT}{port}", *cells])
    note = "A vessel's landings and quota count in its home port. A lessor's quota stays there."
    return Sheet(f"By port, from the first year to {_last_year(years)}", ["", *cases], rows, note)


def _last(yearly: pd.DataFrame, *by: str) -> pd.DataFrame:
    return yearly.loc[yearly["year"] == yearly.groupby(["case", *by], observed=True)["year"].transform("max")]


def _last_year(yearly: pd.DataFrame) -> str:
    years = _last(yearly)["year"].unique()
    return f"year {years[0]}" if len(years) == 1 else "the last year"


def _decimals(values: pd.Series) -> int:
    return decimals_for(float(values.max()), 3) if (values.dropna() % 1).any() else 0


def _row(label: str, by_case: pd.Series, cases: Sequence[str], decimals: int | None = None) -> list[str]:
    decimals = _decimals(by_case) if decimals is None else decimals
    return [label, *(fixed(by_case.get(case, math.nan), decimals) for case in cases)]
