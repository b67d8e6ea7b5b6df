"""The measures of the long run in each year, for the whole fishery and for each port."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...agents.limits import HAS_LEFT
from ...scenarios.experiments import Results
from ..cases.tallies import ROWS_AT_ONCE, RUN, read_kept

NO_PORT = "no port"
_YEAR = ["replicate", "year"]
_SUMS = ["vessels", "fishing", "lessors", "entered", "left", "jobs"]
_SHARES = ["holdings_herfindahl", "landings_herfindahl", "held_by_non_fishers"]


class Consolidation(NamedTuple):
    """Each starts with `case`, `replicate` and `year`. None has rows unless some case has a long run."""

    years: pd.DataFrame  # vessels, fishing, lessors, entered, left, jobs, the two indices, held_by_non_fishers
    ports: pd.DataFrame  # port: the same, and its quota_share and landings_share
    share_prices: pd.DataFrame  # stock: share (sold), payments, share_price

    def summaries(self) -> dict[str, pd.DataFrame]:
        """Return the means over replicates of those that have rows, by the names under which `compare` saves them."""
        tables = (
            ("long_run", self.years, ()),
            ("ports", self.ports, ("port",)),
            ("share_prices", self.share_prices, ("stock",)),
        )
        return {name: means(table, *by) for name, table, by in tables if len(table)}


def measure_consolidation(results: Results, first_years: Mapping[str, int]) -> Consolidation:
    """Return the measures of the cases named, each from its first year on."""
    if "register" not in results.tables or not len(results.read("register", ["year"], case=list(first_years))):
        keys = [*RUN, "year"]
        columns = ([*_SUMS, *_SHARES], ["port", *_SUMS, *_SHARES], ["stock", "share", "payments", "share_price"])
        return Consolidation(*(pd.DataFrame(columns=pd.Index([*keys, *each])) for each in columns))
    parts = [part for case, first in first_years.items() for part in _measure_case(results, case, first)]
    return Consolidation(*(pd.concat(frames, ignore_index=True) for frames in zip(*parts, strict=True)))


def means(yearly: pd.DataFrame, *by: str) -> pd.DataFrame:
    """Return the means over replicates."""
    return yearly.drop(columns="replicate").groupby(["case", *by, "year"], sort=False).mean().reset_index()


def _measure_case(results: Results, case: str, first_year: int) -> Iterator[list[pd.DataFrame]]:
    """A few replicates at a time, so that memory stays flat."""
    start, batch, last_year = 0, 4, results.settings_of(case).last_year
    while start < results.replicates:
        where: dict[str, Any] = {"case": case, "replicate": range(start, min(start + batch, results.replicates))}
        register = read_kept(results, "register", [*_YEAR, "vessel", "owner", "port", "change"], **where)
        where["year"] = range(first_year, last_year + 1)
        vessels, quota, rows = _vessel_years(results, register, where)
        # A year after the last vessel has left has no rows, but counts.
        replicates = sorted({*vessels["replicate"].unique(), *register["replicate"].unique()})
        years = pd.MultiIndex.from_product([replicates, where["year"]], names=_YEAR)
        whole = _measures(vessels, years)
        whole["held_by_non_fishers"] = (1.0 - whole["held_by_fishers"] / quota.where(quota > 0)).round(12).abs()
        frames = whole.loc[:, [*_SUMS, *_SHARES]].reset_index(), _by_port(vessels, whole), _share_prices(results, where)
        yield [frame.assign(case=case).loc[:, ["case", *frame.columns]] for frame in frames]
        start, batch = start + batch, max(ROWS_AT_ONCE * batch // max(rows, 1), 1)


def _vessel_years(results: Results, register: pd.DataFrame, where: dict[str, Any]) -> tuple[pd.DataFrame, Any, int]:
    """Return a row for each vessel and year, the worth of each year's quota, and how many rows were read.

    Tonnes of different stocks are added up at the year's fish prices.
    """
    keys = [*_YEAR, "vessel"]
    vessels = read_kept(results, "vessels", [*keys, "boats", "fte", "limited_by"], **where)
    stocks = read_kept(results, "stocks", [*_YEAR, "stock", "price", "tac", "other_tac"], **where)
    catches = read_kept(results, "catches", [*keys, "stock", "allocated", "landings"], **where)
    priced = catches.merge(stocks.loc[:, [*_YEAR, "stock", "price"]])
    worth = priced.assign(held=priced["allocated"] * priced["price"], landed=priced["landings"] * priced["price"])
    is_lessor, changes = vessels["limited_by"] == HAS_LEFT, register.loc[register["year"].isin(where["year"])]
    parts = (
        vessels.loc[:, keys].assign(
            vessels=1.0 * ~is_lessor, fishing=vessels["boats"], lessors=1.0 * is_lessor, jobs=vessels["fte"]
        ),
        worth.loc[:, [*keys, "held", "landed"]],
        changes.loc[:, keys].assign(**{name: 1.0 * (changes["change"] == name) for name in ("entered", "left")}),
    )
    table = pd.concat(parts).groupby(keys, observed=True).sum().reset_index()
    known = register.drop_duplicates(["replicate", "vessel"]).loc[:, ["replicate", "vessel", "owner", "port"]]
    table = table.merge(known, how="left").astype({"vessel": object, "owner": object, "port": object})
    table = table.assign(owner=table["owner"].fillna(table["vessel"]), port=table["port"].fillna(""))
    owner_fishes = table.groupby([*_YEAR, "owner"])["fishing"].transform("sum") > 0
    quota = ((stocks["tac"] - stocks["other_tac"]) * stocks["price"]).groupby([stocks[key] for key in _YEAR]).sum()
    return table.assign(held_by_fishers=table["held"] * owner_fishes), quota, max(len(catches), len(vessels))


def _measures(vessels: pd.DataFrame, groups: pd.MultiIndex) -> pd.DataFrame:
    by = [str(name) for name in groups.names]
    sums = vessels.groupby(by)[[*_SUMS, "held", "landed", "held_by_fishers"]].sum().reindex(groups, fill_value=0.0)
    squares = (vessels.groupby([*by, "owner"])[["held", "landed"]].sum() ** 2).groupby(by).sum().reindex(groups)
    held, landed = (sums[name].where(sums[name] > 0) for name in ("held", "landed"))
    return sums.assign(
        holdings_herfindahl=squares["held"] / held**2,
        landings_herfindahl=squares["landed"] / landed**2,
        held_by_non_fishers=1.0 - sums["held_by_fishers"] / held,
    )


def _by_port(vessels: pd.DataFrame, whole: pd.DataFrame) -> pd.DataFrame:
    names = sorted(set(vessels["port"].replace("", NO_PORT))) if (vessels["port"] != "").any() else []
    groups = whole.index.to_frame(index=False).merge(pd.DataFrame({"port": np.array(names, object)}), how="cross")
    ports = _measures(vessels.assign(port=vessels["port"].replace("", NO_PORT)), pd.MultiIndex.from_frame(groups))
    totals = ports.groupby(_YEAR)[["held", "landed"]].transform("sum")
    ports = ports.assign(quota_share=ports["held"] / totals["held"], landings_share=ports["landed"] / totals["landed"])
    return ports.loc[:, [*_SUMS, *_SHARES, "quota_share", "landings_share"]].reset_index()


def _share_prices(results: Results, where: dict[str, Any]) -> pd.DataFrame:
    sales = read_kept(results, "share_sales", [*_YEAR, "stock", "share", "tonnes", "share_price"], **where)
    sales = sales.assign(payments=sales["tonnes"] * sales["share_price"])
    sums = sales.groupby([*_YEAR, "stock"], observed=True)[["share", "tonnes", "payments"]].sum()
    return sums.assign(share_price=sums["payments"] / sums["tonnes"]).drop(columns="tonnes").reset_index()
