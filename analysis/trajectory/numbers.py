"""One vessel's rows of the results, in each case."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from ...scenarios.errors import InputError, suggest
from ...scenarios.experiments import Results
from ...scenarios.tables import fold
from ..cases.cover import AMOUNTS
from ..cases.regimes import first_years
from ..cases.stocks import charged, quotas_on_catch
from ..cases.tallies import read_kept
from ..measures.present_value import present_value
from .career import read_career, with_interest


class Logs(NamedTuple):
    """Some vessels' rows of the result tables, in one replicate. A table that was not kept has none."""

    years: pd.DataFrame  # effort, revenue, lease_income, fees, profit, limited_by, implicit_costs, transaction_costs
    activity: pd.DataFrame  # season, metier: effort
    catches: pd.DataFrame  # stock: allocated, leased, catch, landings, discards, shadow_price
    trades: pd.DataFrame  # season, stock, partner: tonnes (in, or negative for out), lease_price
    cover: pd.DataFrame  # stock (the quota): catch, how it was covered, and what was carried


def read_logs(results: Results, names: Sequence[str], cases: Sequence[str], replicate: int) -> Logs:
    """Return the logs of the vessels named. Each table starts with `case`, `year` and `vessel`."""

    def read(table: str, columns: str, whose: str = "vessel") -> pd.DataFrame:
        where = {"case": cases, "replicate": replicate, whose: names}
        return read_kept(results, table, ["case", "year", whose, *columns.split()], **where)

    bought, sold = (
        read("trades", f"season stock {other} tonnes lease_price", own).rename(
            columns={own: "vessel", other: "partner"}
        )
        for own, other in (("buyer", "seller"), ("seller", "buyer"))
    )
    trades = pd.concat([bought, sold.assign(tonnes=-sold["tonnes"])], ignore_index=True)
    return Logs(
        read("vessels", "fleet effort revenue lease_income fees profit limited_by implicit_costs transaction_costs"),
        read("activity", "season metier effort"),
        read("catches", "stock allocated leased catch landings discards shadow_price"),
        trades.sort_values(["case", "year", "season"], kind="stable", ignore_index=True),
        read("cover", f"stock allocated leased carried_in repaid {' '.join(AMOUNTS)}"),
    )


class TrajectoryNumbers:
    """What the tables and plots of a `Trajectory` read."""

    def __init__(self, results: Results, name: str, cases: list[str], replicate: int, year: int | None) -> None:
        self.results, self.name, self.replicate = results, name, replicate
        logs = read_logs(results, [name], cases, replicate)
        self.years, self.activity, self.catches, self.trades, self.cover = logs
        if self.years.empty:
            raise InputError(f'Vessel "{name}" has no years in replicate {replicate} of {", ".join(cases)}.')
        self.cases, self.fleet = list(self.years["case"].unique()), str(self.years["fleet"].iloc[0])
        settings = {case: results.settings_of(case) for case in self.cases}
        self.first_years = first_years(settings)
        self.on_catch = quotas_on_catch(results, self.cases)
        self.seasons = max(of.seasons for of in settings.values())
        first, last = int(self.years["year"].min()), int(self.years["year"].max())
        self.year = last if year is None else year
        if not first <= self.year <= last:
            raise InputError(f"There is no year {year}. The results run from {first} to {last}.")
        where = {"case": cases, "replicate": replicate, "vessel": name}
        self.quota_left = read_kept(results, "quota_left", ["case", "year", "season", "stock", "tonnes"], **where)
        self.changes, self.share_sales = read_career(results, name, cases, replicate)
        self.npv = pd.concat(
            present_value(own, settings[str(case)].discount_rate, self.first_years[str(case)], by=["case"])
            for case, own in with_interest(self.years, self.share_sales, settings).groupby("case", sort=False)
        )

    @property
    def uptake(self) -> pd.Series:
        """For each row of `catches`, landings over the quota held after leasing; or catch, if the quota is on catch."""
        held = self.catches["allocated"] + self.catches["leased"]
        return charged(self.catches, self.on_catch) / held.where(held > 1e-9)

    @property
    def caption(self) -> str:
        replicate = f", replicate {self.replicate}" * (self.results.replicates > 1)
        return f'Vessel "{self.name}" of fleet "{self.fleet}", in {self.results.settings.name}{replicate}'


def spelt_as(name: str, known: Sequence[str]) -> str:
    """Return a vessel's name as the results spell it."""
    if match := name if name in known else {fold(each): each for each in known}.get(fold(name)):
        return match
    alike = [each for each in known if fold(each).startswith(fold(name))]
    hint = f' Did you mean "{alike[0]}"?' if alike else suggest(name, known) or f' The first is "{known[0]}".'
    raise InputError(f'There is no vessel "{name}" in these results.{hint}')
