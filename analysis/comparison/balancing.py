"""Catch against the TAC, how it was covered, and what is left on the books: tables and remarks."""

import contextlib

import pandas as pd

from ...scenarios.errors import InputError
from ..cases.cover import BALANCES, FLOWS, WAYS
from ..cases.regimes import counted
from ..cases.stocks import charged
from ..cases.tallies import RUN, summed
from ..display.numerals import decimals_for, fixed, listed
from ..display.sheets import INDENT, Sheet
from .numbers import ComparisonNumbers

OVERSHOOT = 1.005  # times the TAC; any less would be printed as 100%
LEFT_OVER = 0.005  # of a year's catch of a quota, from which its balance at the end is worth a remark


def against_tac(comparison: ComparisonNumbers) -> pd.DataFrame:
    """Return each quota's `tac`, `catch` and the tonnes `charged` to it, by run and year, with other fleets."""
    years = counted(comparison.stock_years, comparison.first_years).dropna(subset="tac")
    years = years.assign(charged=charged(years, comparison.on_catch))
    with contextlib.suppress(InputError):  # The caveats say so.
        fishery = comparison.scenario.fishery
        names = (fishery.quota_names[k] for k in fishery.policy["quota"])
        years = years.assign(stock=years["stock"].replace(dict(zip(fishery.stock_names, names, strict=True))))
    keys = [*RUN, "year", "stock"]
    return summed(years.loc[:, [*keys, "tac", "catch", "charged"]], keys)


def tac_sheet(comparison: ComparisonNumbers) -> Sheet:
    years, rows = against_tac(comparison), []
    sums = years.groupby(["stock", "case"], sort=False)[["catch", "tac"]].sum()
    basis = "Landings" if comparison.quota_basis == "landings" else "Use"
    shares = {
        "Catch, all years, % of TAC": sums["catch"] / sums["tac"].where(sums["tac"] > 0),
        f"{basis}, highest year, % of TAC": _highest(years),
    }
    for label, share in shares.items() if len(years) else ():
        table = share.unstack().reindex(index=years["stock"].unique(), columns=comparison.cases)
        rows += [[label], *([INDENT + name, *(fixed(100 * s, 1) for s in own)] for name, *own in table.itertuples())]
    note = "Other fleets are included. Discards, fees and balancing rules each let catch pass the TAC."
    note += f" Use is {comparison.quota_basis}." * (basis == "Use")
    return Sheet("Catch against the TAC", ["", *comparison.cases], rows, note)


def cover_sheet(comparison: ComparisonNumbers) -> Sheet:
    cover, rows = comparison.cover, []
    cases = [case for case in comparison.cases if case in set(cover["case"])]
    labels = WAYS | FLOWS | {name: f"{name} at the end" for name in BALANCES}
    for quota, own in cover.groupby("stock", sort=False):
        table, decimals = own.set_index("case").reindex(cases), decimals_for(float(own["catch"].max()))
        for name in ["catch", *(name for name in labels if own[name].round(decimals).any())]:
            label = INDENT + labels[name] if name in labels else f"Catch of {quota}"
            rows.append([label, *(fixed(tonnes, decimals) for tonnes in table[name])])
    note = (
        "Catch is the modelled vessels', without undersized discards unless the quota is on catch. It is the sum of "
        'the rows "by ..." and "discarded". Means are over years with a balancing rule; cases with none are left out.'
    )
    return Sheet("How catch was covered, t a year", ["", *cases], rows, note)


def balancing_remarks(comparison: ComparisonNumbers) -> list[str]:
    found, highest = [], _highest(against_tac(comparison))
    if len(over := highest.loc[highest > OVERSHOOT].sort_values(ascending=False, kind="stable").reset_index()):
        worst = over.drop_duplicates("stock").itertuples(index=False)
        told = listed([f'{quota} to {share:.0%} under "{case}"' for quota, case, share in worst])
        found.append(f"TACs are passed in some years: {told}.")
    cover, left = comparison.cover, []
    for name in BALANCES:
        cases = cover.loc[cover[name] > LEFT_OVER * cover["catch"] + 1e-9, "case"].unique()
        if len(sums := cover.loc[cover["case"].isin(cases)].groupby("case", sort=False)[name].sum()):
            most = fixed(sums.max(), decimals_for(sums.max(), 2))
            left.append(f'{"up to " * (len(sums) > 1)}{most} t {name} under "{sums.idxmax()}"')
    if left:
        found.append(f"No NPV counts the quota still on the books at the end: {', and '.join(left)}.")
    return found


def _highest(years: pd.DataFrame) -> pd.Series:
    """Return the share of each quota's TAC that was charged in its highest year, as a mean over replicates."""
    sums = years.groupby(["stock", "case", "year"], sort=False)[["charged", "tac"]].sum()
    return (sums["charged"] / sums["tac"].where(sums["tac"] > 0)).groupby(["stock", "case"], sort=False).max()
