"""The large result tables, summed by fleet a few replicates at a time so that memory stays flat."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...agents.limits import HAS_LEFT
from ...scenarios.experiments import Results
from ...scenarios.inputs.checks import INVESTORS
from ..measures.concentration import gini, herfindahl
from ..measures.present_value import present_value
from .annuities import SALE_COLUMNS, interest_on_shares
from .regimes import LEAD_IN
from .stocks import OnCatch, charged

RUN = ["case", "replicate"]
ROWS_AT_ONCE = 4_000_000
_NAMES = ("case", "vessel", "fleet", "stock", "metier", "seller", "buyer", "limited_by")
_NAMES += ("owner", "port", "change", "reason", "like")
_WHOLE = ("replicate", "year", "season")
_NEWER = {  # columns that the results of version 0.1.0 lack
    "catches": ("shadow_price",),
    "vessels": (
        "transaction_costs",
        "implicit_costs",
    ),
    "fishery": ("implicit_costs", "fixed_lease_costs", "consumer_surplus"),
}


class Tallies(NamedTuple):
    """Each starts with `case`. All cover the years compared, and the first three a few before them."""

    fleet_years: (
        pd.DataFrame
    )  # replicate, year, fleet: vessels, boats, effort, revenue, profit, fees, transaction_costs
    fleet_catches: pd.DataFrame  # replicate, year, fleet, stock: catch, landings, discards, held, used
    concentration: pd.DataFrame  # replicate, year: gini, herfindahl
    limits: pd.DataFrame  # fleet, limited_by: vessel_years
    vessel_npv: pd.DataFrame  # vessel, fleet: npv, summed over so many replicates
    leases: pd.DataFrame  # stock, seller, buyer (fleets): tonnes, value


def read_kept(results: Results, table: str, columns: Sequence[str], **where: Any) -> pd.DataFrame:
    """Return columns of a table, with no rows if it was not kept. A column that is newer than the results is empty."""
    if table in results.tables:
        newer = set(columns) & set(_NEWER.get(table, ()))
        lacking = newer and newer - set(next(results.read_parts(table)).columns)
        stored = results.read(table, [name for name in columns if name not in lacking], **where)
        return stored.reindex(columns=list(columns)) if lacking else stored
    kinds = {name: str if name in _NAMES else int if name in _WHOLE else float for name in columns}
    return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in kinds.items()})


def summed(frame: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Return the sums of the other columns, with groups in the order in which they first appear."""
    return frame.groupby(list(by), sort=False, observed=True).sum().reset_index()


def tally(results: Results, first_years: dict[str, int], on_catch: OnCatch) -> Tallies:
    """Return the tallies of the cases named, each compared from its year in `first_years`."""
    parts = [part for case, first in first_years.items() for part in _tally_case(results, case, first, on_catch)]
    *yearly, limits, vessel_npv, leases = (pd.concat(frames, ignore_index=True) for frames in zip(*parts, strict=True))
    return Tallies(
        *yearly,
        summed(limits, ["case", "fleet", "limited_by"]),
        summed(vessel_npv, ["case", "vessel", "fleet"]),
        summed(leases, ["case", "stock", "seller", "buyer"]),
    )


def _tally_case(results: Results, case: str, first_year: int, on_catch: OnCatch) -> Iterator[list[pd.DataFrame]]:
    settings, start, batch = results.settings_of(case), 0, 4
    years = range(first_year - LEAD_IN, settings.last_year + 1)
    while start < results.replicates:
        where = {"case": case, "year": years, "replicate": range(start, min(start + batch, results.replicates))}
        names = ["replicate", "year", "vessel", "fleet", "limited_by"]
        amounts = ["boats", "effort", "revenue", "profit", "fees", "transaction_costs"]
        vessels = read_kept(results, "vessels", [*names, *amounts], **where)
        vessels["vessels"] = 1
        fleet_of = vessels.drop_duplicates("vessel").set_index("vessel")["fleet"]
        if "share_sales" in results.tables and len(sales := results.read("share_sales", SALE_COLUMNS, **where)):
            interest = interest_on_shares(sales, settings).assign(limited_by=HAS_LEFT)  # These rows are no vessels.
            interest["fleet"] = _fleets(interest["vessel"], fleet_of)
            vessels = pd.concat([vessels, interest.reindex(columns=vessels.columns, fill_value=0)], ignore_index=True)
        counted = vessels.loc[vessels["year"] >= first_year]
        npv = present_value(counted, settings.discount_rate, first_year, by=["vessel", "fleet"]).reset_index()
        catches, rows = _fleet_catches(results, fleet_of, where, on_catch)
        is_there = vessels["limited_by"] != HAS_LEFT
        amounts = vessels.drop(columns=["vessel", "limited_by"])
        limits = counted.loc[counted["limited_by"] != HAS_LEFT, ["fleet", "limited_by"]]
        last_year = settings.last_year if "register" in results.tables else None
        frames = (
            _to_the_end(summed(amounts, ["replicate", "year", "fleet"]), last_year, ["fleet"]),
            _to_the_end(catches, last_year, ["fleet", "stock"]),
            _concentration(vessels.loc[is_there]),
            summed(limits.assign(vessel_years=1), ["fleet", "limited_by"]),
            npv.assign(replicates=vessels["replicate"].nunique()),
            _leases(results, fleet_of, where),
        )
        yield [frame.assign(case=case).loc[:, ["case", *frame.columns]] for frame in frames]
        start, batch = start + batch, max(ROWS_AT_ONCE * batch // max(rows, len(vessels), 1), 1)


def _to_the_end(yearly: pd.DataFrame, last_year: int | None, by: list[str]) -> pd.DataFrame:
    """Add rows of zeros for the years after a fleet's last vessel has left, so that they count in means."""
    if last_year is None or yearly.empty:
        return yearly
    ends = yearly.groupby(["replicate", *by], observed=True)["year"].max().reset_index()
    later = ends.loc[ends.index.repeat(last_year - ends["year"])]
    later = later.assign(year=later["year"] + later.groupby(level=0).cumcount() + 1)
    return pd.concat([yearly, later.reindex(columns=yearly.columns, fill_value=0)], ignore_index=True)


def _fleet_catches(
    results: Results, fleet_of: pd.Series, where: dict[str, Any], on_catch: OnCatch
) -> tuple[pd.DataFrame, int]:
    keys, amounts = ["replicate", "year", "stock"], ["catch", "landings", "discards"]
    catches = read_kept(results, "catches", [*keys, *amounts, "vessel", "allocated", "leased"], **where)
    held = catches["allocated"] + catches["leased"]
    used = charged(catches.assign(case=where["case"]), on_catch) if where["case"] in on_catch else catches["landings"]
    by_fleet = catches.loc[:, [*keys, *amounts]].assign(
        fleet=_fleets(catches["vessel"], fleet_of), held=held, used=used.where(held.notna())
    )
    return summed(by_fleet, ["replicate", "year", "fleet", "stock"]), len(catches)


def _leases(results: Results, fleet_of: pd.Series, where: dict[str, Any]) -> pd.DataFrame:
    trades = read_kept(results, "trades", ["stock", "seller", "buyer", "tonnes", "lease_price"], **where)
    between = trades.assign(
        seller=_fleets(trades["seller"], fleet_of),
        buyer=_fleets(trades["buyer"], fleet_of),
        value=trades["tonnes"] * trades["lease_price"],
    )
    return summed(between.drop(columns="lease_price"), ["stock", "seller", "buyer"])


def _fleets(vessels: Any, fleet_of: pd.Series) -> Any:
    """Look each name up once, as a column may repeat it millions of times."""
    codes, names = pd.factorize(vessels)
    known = fleet_of.to_dict() | {INVESTORS: INVESTORS}
    return pd.Index([known.get(name, "all") for name in names], dtype=str).take(codes)


def _concentration(vessels: pd.DataFrame) -> pd.DataFrame:
    revenue, groups = vessels["revenue"].to_numpy(), vessels.groupby(["replicate", "year"]).indices.items()
    rows = [(*key, gini(revenue[at]), herfindahl(revenue[at])) for key, at in groups]  # pyright: ignore[reportGeneralTypeIssues]
    frame = pd.DataFrame(np.reshape(rows, (-1, 4)), columns=pd.Index(["replicate", "year", "gini", "herfindahl"]))
    return frame.astype({"replicate": int, "year": int})
