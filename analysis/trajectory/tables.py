"""One vessel's tables, as they are printed."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ..cases.cover import BALANCES, WAYS, in_use
from ..cases.regimes import counted
from ..cases.stocks import is_on_catch
from ..cases.tallies import summed
from ..display.numerals import decimals_for, fixed, listed
from ..display.sheets import INDENT, Sheet
from .career import career_sheet, share_sheet
from .numbers import TrajectoryNumbers

MOST_STOCKS = 6  # listed year by year
_AMOUNTS = ["allocated", "leased", "catch", "discards"]


def trajectory_sheets(of: TrajectoryNumbers) -> list[Sheet]:
    sheets = []
    for case in of.cases:
        sheets += [_years(of, case), _metiers(of, case), _catches(of, case), _cover(of, case), _seasons(of, case)]
    sheets += [career_sheet(of.changes), share_sheet(of.share_sales, of.results.settings.currency)]
    return [sheet for sheet in sheets if sheet.rows] + [_across_cases(of)]


def main_stocks_of(trajectory: TrajectoryNumbers, most: int) -> tuple[list[str], str]:
    """Return the quota stocks that most limited a vessel or that it caught most, and a sentence if there are others.

    If it has no quota stocks, return the others that it caught most.
    """
    sums = trajectory.catches.groupby("stock", sort=False)[["catch", "allocated"]].sum(min_count=1)
    sums = sums.loc[sums.sum(axis=1) > 0].assign(limits=trajectory.years["limited_by"].value_counts())
    sums = sums.sort_values(["limits", "catch"], ascending=False, kind="stable")
    names = list(sums.index[sums["allocated"].notna()]) or list(sums.index)
    return names[:most], f"Of {len(names)} stocks, these most limited it or it caught most. " * (len(names) > most)


def main_quotas_of(trajectory: TrajectoryNumbers, most: int) -> list[str]:
    """Return the quotas for which a vessel had most use for balancing rules, and then those that it caught most."""
    tonnes = trajectory.cover.groupby("stock", sort=False)[["catch", "by_quota", "banked", "transformed_out"]].sum()
    tonnes["balanced"] = tonnes["catch"] - tonnes["by_quota"] + tonnes["banked"] + tonnes["transformed_out"]
    used = tonnes.loc[tonnes["catch"] + tonnes["balanced"] > 0]
    return list(used.sort_values(["balanced", "catch"], ascending=False, kind="stable").index[:most])


def deals(trades: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Return a vessel's year of trades in each quota: net tonnes, mean price, and its main partner "+2" others."""
    keys, size = ["case", "year", "vessel", "stock", *by], trades["tonnes"].abs()
    amounts = trades.loc[:, [*keys, "partner", "tonnes"]].assign(size=size, paid=size * trades["lease_price"])
    groups = summed(amounts, [*keys, "partner"]).sort_values("size", ascending=False, kind="stable").groupby(keys)
    table, partners = groups[["tonnes", "size", "paid"]].sum(), groups["partner"].agg(["first", "size"])
    names = [first + f" +{count - 1}" * (count > 1) for first, count in partners.itertuples(index=False)]
    table = table.assign(lease_price=table["paid"] / table["size"], partners=pd.array(names, dtype=str))
    return table.drop(columns=["size", "paid"]).reset_index()


def _column(values: pd.Series, among: pd.Series | pd.DataFrame, digits: int = 4, signed: bool = False) -> list[str]:
    """Return `values` as text, with the decimals that suit all of `among`, so that cases read alike."""
    every = pd.Series(among.to_numpy(float).ravel()).dropna()
    decimals = decimals_for(every.abs().max(), digits) if (every % 1).any() else 0
    return [fixed(value, decimals, signed) for value in values]


def mass_unit(of: TrajectoryNumbers) -> tuple[float, str]:
    """Return what to multiply tonnes by, and the unit that gives."""
    return (1e3, "kg") if of.catches.loc[:, _AMOUNTS].abs().max().max() < 1.0 else (1.0, "tonnes")


def _counted(of: TrajectoryNumbers, table: pd.DataFrame, case: str | None = None) -> pd.DataFrame:
    table = counted(table, of.first_years)
    return table if case is None else table.loc[table["case"] == case]


def _titled(of: TrajectoryNumbers, case: str, title: str) -> str:
    return f"{case}: {title}" if len(of.cases) > 1 else title.capitalize()


def _across_cases(of: TrajectoryNumbers) -> Sheet:
    currency, years = of.results.settings.currency, _counted(of, of.years).groupby("case", sort=False)

    def row(label: str, values: pd.Series, among: pd.Series | None = None) -> list[str]:
        return [label, *_column(values.reindex(of.cases, fill_value=0.0), values if among is None else among)]

    rows = [row(f"NPV of profit, {currency}", of.npv), row("Days at sea a year", years["effort"].mean())]
    if of.years["implicit_costs"].any():
        rows += [row(f"Implicit costs, {currency} a year", years["implicit_costs"].mean(), years["revenue"].mean())]
    rows += [row(f"Lease income, {currency} a year", years["lease_income"].mean(), years["revenue"].mean())]
    catches, (factor, unit) = _counted(of, of.catches), mass_unit(of)
    for column in ("catch", "discards") if len(catches) else ():
        yearly = factor * catches.groupby("case")[column].sum() / years.size()
        rows.append(row(f"{column.capitalize()}, {unit} a year", yearly, factor * catches["catch"]))
    limits = years["limited_by"].agg(lambda limits: limits.value_counts().index[0])
    rows.append(["Most often limited by", *(limits.get(case, "-") for case in of.cases)])
    first = min(of.first_years.values())
    note = f"From year {first}, the first with quotas." * bool(first > of.years["year"].min())
    return Sheet("Over the years", ["", *of.cases], rows, note)


def _years(of: TrajectoryNumbers, case: str) -> Sheet:
    own = _counted(of, of.years, case)
    money = ["revenue", "lease_income", "fees", "transaction_costs", "profit", "implicit_costs"]
    money = [name for name in money if name in ("revenue", "lease_income", "profit") or of.years[name].any()]
    columns = [map(str, own["year"]), _column(own["effort"], of.years["effort"])]
    columns += [*(_column(own[name], of.years[money]) for name in money), own["limited_by"]]
    headings = ["year", "days", *(name.replace("_", " ") for name in money), "limited by"]
    title = _titled(of, case, "effort and accounts") + f", in {of.results.settings.currency}"
    note = "The vessel maximises profit less implicit costs, which are in no account." * ("implicit_costs" in money)
    return Sheet(title, headings, list(zip(*columns, strict=True)), note)


def _metiers(of: TrajectoryNumbers, case: str) -> Sheet:
    names = list(of.activity["metier"].unique())
    years = _counted(of, of.years, case)["year"]
    days = _counted(of, of.activity, case).groupby(["year", "metier"])["effort"].sum()
    rows = []
    if len(names) > 1 and len(days):
        table = days.unstack(fill_value=0).reindex(index=years, columns=names, fill_value=0.0)
        rows = list(zip(map(str, years), *(_column(table[name], of.years["effort"]) for name in names), strict=True))
    return Sheet(_titled(of, case, "days by metier"), ["year", *names], rows)


def _catches(of: TrajectoryNumbers, case: str) -> Sheet:
    own, trades, rows = _counted(of, of.catches, case), deals(of.trades.loc[of.trades["case"] == case]), []
    factor, unit = mass_unit(of)
    stocks, note = main_stocks_of(of, MOST_STOCKS)
    valued = bool(own["shadow_price"].notna().any())
    for stock in stocks:
        years, among = own.loc[own["stock"] == stock], of.catches.loc[of.catches["stock"] == stock, _AMOUNTS]
        columns = [_column(factor * years[name], factor * among, signed=name == "leased") for name in _AMOUNTS]
        columns.append([fixed(100 * share) for share in of.uptake[years.index]])
        if valued:
            columns.append(_column(years["shadow_price"], of.catches["shadow_price"], 3))
        if len(trades):
            dealt = trades.loc[trades["stock"] == stock].set_index("year").reindex(years["year"])
            columns += [_column(dealt["lease_price"], of.trades["lease_price"], 3), list(dealt["partners"].fillna("-"))]
        rows += [[stock], *zip((f"{INDENT}{year}" for year in years["year"]), *columns, strict=True)] * bool(len(years))
    headings = ["", "quota", "leased in", "catch", "discards", "uptake, %", *["shadow price"] * valued]
    headings += ["lease price", "traded with"] * bool(len(trades))
    if on_catch := list(own.loc[is_on_catch(own, of.on_catch) & own["allocated"].notna(), "stock"].unique()):
        note += f"Quota of {listed(on_catch)} is on catch, so its uptake counts discards too. "
    if valued:
        note += f"The shadow price is what a further tonne of quota was worth to it, in {of.results.settings.currency}."
    elif own["allocated"].notna().any():
        note += "These results hold no shadow prices."
    return Sheet(_titled(of, case, f"catch against quota, in {unit}"), headings, rows, note)


def _cover(of: TrajectoryNumbers, case: str) -> Sheet:
    own, (factor, unit), rows = _counted(of, of.cover, case), mass_unit(of), []
    shown = own.loc[own["stock"].isin(quotas := main_quotas_of(of, MOST_STOCKS))]
    names = ["catch", *in_use(shown, [*WAYS, "carried_in", "repaid", "transformed_out", *BALANCES, "lapsed"])]
    for quota in quotas if len(shown) else ():
        years, among = shown.loc[shown["stock"] == quota], of.cover.loc[of.cover["stock"] == quota, names]
        columns = [_column(factor * years[name], factor * among) for name in names]
        rows += [[quota], *zip((f"{INDENT}{year}" for year in years["year"]), *columns, strict=True)]
    headings = ["", *(WAYS.get(name, name.replace("_", " ")) for name in names)]
    note = "Banked and owed are at the end of the year. Uptake, above, leaves out all that is carried or transformed."
    return Sheet(_titled(of, case, f"how its catch was covered, in {unit}"), headings, rows, note)


def _seasons(of: TrajectoryNumbers, case: str) -> Sheet:
    def this_year(table: pd.DataFrame) -> pd.DataFrame:
        return table.loc[(table["case"] == case) & (table["year"] == of.year)]

    def by_season(table: pd.DataFrame, stock: str) -> pd.Series:
        sums = table.loc[table["stock"] == stock].groupby("season")["tonnes"].sum()
        return factor * sums.reindex(seasons, fill_value=0.0)

    factor, unit = mass_unit(of)
    seasons = range(1, of.seasons + 1) if of.seasons > 1 and "activity" in of.results.tables else range(0)
    activity, left, trades = map(this_year, (of.activity, of.quota_left, of.trades))
    fished = activity.sort_values("effort", ascending=False).groupby("season")["metier"].agg(list)
    days = activity.groupby("season")["effort"].sum().reindex(seasons, fill_value=0.0)
    places = [listed(fished[season]) if season in fished else "in port" for season in seasons]
    columns: dict[str, Iterable[str]] = {"season": map(str, seasons), "fished": places, "days": _column(days, days)}
    for stock in left["stock"].unique():
        among = factor * this_year(of.catches)["allocated"]
        if len(trades):
            columns[f"{stock} leased in"] = _column(by_season(trades, stock), among, 3, signed=True)
        columns[f"{stock} left"] = _column(by_season(left, stock), among, 3)
    title = _titled(of, case, f"the seasons of year {of.year}") + f", with quota in {unit}" * bool(len(left))
    return Sheet(title, list(columns), list(zip(*columns.values(), strict=True)), names=2)
