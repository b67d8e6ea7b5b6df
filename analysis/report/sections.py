"""The report's sections on the fishery as a whole."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...scenarios.errors import InputError
from ..cases.caveats import provenance
from ..cases.stocks import ssb_units, static_note
from ..comparison import Comparison
from ..comparison.balancing import against_tac, cover_sheet, tac_sheet
from ..comparison.caveats import caveats, remarks
from ..comparison.series import changing_stocks, lease_prices, over_time, whole_fishery
from ..comparison.tables import choke_sheet, difference_sheet, fleet_sheet, gains_sheet, long_run_sheets, stock_sheet
from ..comparison.words import findings, period
from ..consolidation.series import long_run_series
from ..display.numerals import decimals_for, fixed
from ..display.sheets import INDENT, Sheet
from .page import Chart, Page, numbers

MOST_CHARTS, MOST_BARS, MOST_FLOWS = 40, 300, 60
LEAST_FLOW = 0.005  # of all trade in a quota
TRIFLE = 1e-4  # of a mean vessel's NPV: a change that is neither gain nor loss


def add_answer(page: Page, comparison: Comparison) -> None:
    results, tallies = comparison.results, comparison.tallies
    page.section("answer", "Case by case" if page.has_sections else "The answer")
    page.say(*caveats(comparison), kind="warning")
    page.bullets(findings(comparison), "findings")
    page.say(*remarks(comparison))
    page.say(period(comparison), provenance(results.settings), kind="note")
    if len(comparison.cases) < len(results.cases):
        page.say(
            f"This shows {len(comparison.cases)} of {len(results.cases):,} cases. Choose others with --case.",
            kind="warning",
        )
    page.sheet(fleet_sheet(comparison, by_fleet=False))
    page.sheet(gains_sheet(comparison))
    measures = (
        (tallies.fleet_years, "profit", "Profit", results.settings.currency),
        (comparison.stock_years.dropna(subset="biomass"), "biomass", "Biomass of all stocks", "tonnes"),
        (tallies.fleet_catches, "discards", "Discards", "tonnes"),
        (tallies.fleet_years, "boats", "Active vessels", "vessels"),
    )
    charts = [
        _by_case(comparison, whole_fishery(frame, value), *labels) for frame, value, *labels in measures if len(frame)
    ]
    _add_charts(page, comparison, charts)
    page.sheet(choke_sheet(comparison))
    page.sheet(difference_sheet(comparison))
    if comparison.fleets["fleet"].nunique() > 1:
        page.sheet(fleet_sheet(comparison)._replace(title=""), "The same by fleet")


def add_stocks(page: Page, comparison: Comparison) -> None:
    if comparison.stock_years.empty:
        return
    page.section("stocks", "Stocks")
    try:
        points, names = comparison.reference_points, changing_stocks(comparison)
        units = ssb_units(comparison.scenario)
        page.say(static_note(comparison.scenario, in_full=True))
    except InputError as error:
        page.say(f"There are no reference points, as the inputs could not be read back: {error}", kind="warning")
        points, names, units = pd.DataFrame(), [], {}
    series, charts = over_time(comparison.stock_years, "ssb", ["stock"]), []
    marks = [{"name": "Blim", "style": "limit"}, {"name": "at MSY", "style": "target"}]
    for name in names:
        own = series.loc[series["stock"] == name]
        charts.append(_by_case(comparison, own, name, units.get(name, "tonnes")))
        ends = numbers([own["year"].min(), own["year"].max()])
        for mark, level in zip(marks, (points["b_lim"][name], points["b_msy"][name]), strict=True):
            charts[-1]["series"].append(mark | {"x": ends, "y": numbers([level, level])})
    if charts:
        page.say("Spawning biomass, against its limit (Blim) and its level at maximum sustainable yield.")
    if charts and any(
        key.startswith(("stocks.", "ages.", "fleet.scale")) for key in comparison.results.cases[comparison.cases[0]]
    ):
        page.say(f'The reference points are those of "{comparison.cases[0]}".', kind="note")
    _add_charts(page, comparison, charts, marks)
    page.sheet(stock_sheet(comparison)._replace(title=""), "Biomass, uptake and discards by stock")


def add_quotas(page: Page, comparison: Comparison) -> None:
    years = against_tac(comparison)
    if years.empty:
        return
    page.section("quotas", "Catch and TAC")
    page.say("Each year's catch, discards included, as a share of the TAC.")
    shares = years.assign(share=100 * years["catch"] / years["tac"].where(years["tac"] > 0))
    charts, mark = [], {"name": "TAC", "style": "limit"}
    for name, own in over_time(shares, "share", ["stock"]).groupby("stock", sort=False):
        charts.append(_by_case(comparison, own, str(name), "% of TAC"))
        charts[-1]["series"].append(mark | {"x": numbers([own["year"].min(), own["year"].max()]), "y": [100, 100]})
    _add_charts(page, comparison, charts, [mark])
    page.sheet(tac_sheet(comparison)._replace(title=""), "The same in figures")
    page.sheet(cover_sheet(comparison))


def add_markets(page: Page, comparison: Comparison) -> None:
    markets, currency = comparison.markets, comparison.results.settings.currency
    if markets.empty:
        return
    page.section("markets", "Lease prices")
    if len(stuck := markets.loc[~markets["cleared"]]):
        page.say(f"{len(stuck):,} of {len(markets):,} markets did not clear.", kind="warning")
        counts = stuck.groupby(["case", "stock"], sort=False)["year"].agg(["size", "min"]).reset_index()
        rows = [[case, stock, f"{size:,}", str(year)] for case, stock, size, year in counts.itertuples(index=False)]
        page.sheet(Sheet("", ["case", "quota", "markets not cleared", "first in year"], rows, names=2))
    else:
        page.say(f"All {len(markets):,} markets cleared: demand met supply, or the price was at zero or at its cap.")
    page.say(
        "Prices are those at the start of each year. Where each fleet has its own market, they are the mean.",
        kind="note",
    )
    fish, charts, mark = comparison.stock_years, [], {"name": "fish price, mean of cases", "style": "limit"}
    for name, own in lease_prices(comparison).groupby("stock", sort=False):
        charts.append(_by_case(comparison, own, str(name), f"{currency} a tonne"))
        price = fish.loc[(fish["stock"] == name) & fish["year"].isin(own["year"])].groupby("year")["price"].mean()
        charts[-1]["series"].append(mark | {"x": numbers(price.index), "y": numbers(price)})
    _add_charts(page, comparison, charts, [mark], list(markets["case"].unique()))


def add_leases(page: Page, comparison: Comparison) -> None:
    leases, currency = comparison.leases, comparison.results.settings.currency
    if leases.empty:
        return
    from ..comparison.lease_plot import plot_leases

    page.section("leases", "Who leased to whom")
    page.pictures({"Quota leased between fleets": plot_leases(comparison)})
    flows = leases.pivot(index=["stock", "seller", "buyer"], columns="case", values=["tonnes", "value"]).fillna(0.0)
    cases, rows = list(leases["case"].unique()), []
    sizes = leases.groupby(["stock", "seller", "buyer"])["tonnes"].sum().sort_values(ascending=False)
    largest = flows.loc[sizes.index[sizes >= LEAST_FLOW * sizes.groupby("stock").transform("sum")][:MOST_FLOWS]]
    decimals = [decimals_for(leases[column].max()) for column in ("tonnes", "value")]
    for stock, own in largest.groupby("stock", sort=False):
        rows.append([str(stock)])
        for (_, seller, buyer), row in zip(own.index, own.to_dict("records"), strict=True):
            amounts = (
                fixed(row[column, case], d)
                for case in cases
                for column, d in zip(("tonnes", "value"), decimals, strict=True)
            )
            rows.append([INDENT + seller, buyer, *amounts])
    note = "Quota leased in a mean year, and what was paid for it. Within a fleet, vessels lease to each other."
    note += f" These are the {len(largest)} main flows of {len(flows):,}." * (len(flows) > len(largest))
    page.sheet(
        Sheet(
            "", ["from", "to", *(f"{case}: {unit}" for case in cases for unit in ("tonnes", currency))], rows, note, 2
        )
    )


def add_winners(page: Page, comparison: Comparison) -> None:
    npv = comparison.vessels.pivot(index=["fleet", "vessel"], columns="case", values="npv")
    pairs = [pair for pair in comparison.contrasts if pair.case in npv and pair.baseline in npv]
    if not pairs:
        return
    page.section("winners", "Winners and losers")
    page.say(
        "How each change moves each vessel's NPV, with the vessels ranked from the greatest loss to the greatest gain."
    )
    fleets = {name: {"name": name, "place": f, "style": "bar"} for f, name in enumerate(npv.index.unique("fleet"))}
    charts, tallies, trifle = [], [], TRIFLE * npv.abs().mean().mean()
    for pair in pairs:
        change = (npv[pair.case] - npv[pair.baseline]).dropna().sort_values()
        gains, losses = ((sign * change > trifle).groupby("fleet").sum() for sign in (1, -1))
        tallies.append([f"{gains.get(name, 0):,} gain, {losses.get(name, 0):,} lose" for name in fleets])
        shown = change.iloc[np.linspace(0, len(change) - 1, min(len(change), MOST_BARS)).round().astype(int)]
        bars = shown.rename("change").reset_index().assign(rank=range(1, len(shown) + 1))
        series = [
            fleets[name] | {"x": numbers(own["rank"]), "y": numbers(own["change"]), "tips": list(own["vessel"])}
            for name, own in bars.groupby("fleet")
        ]
        units = {"x": "Vessels, ranked", "y": comparison.results.settings.currency, "ranked": True}
        charts.append({"title": pair.name[0].upper() + pair.name[1:], "series": series} | units)
    changes = [change for chart in charts for series in chart["series"] for change in series["y"]]
    page.charts([chart | {"bottom": min(changes), "top": max(changes)} for chart in charts], list(fleets.values()))
    note = f"The charts show {MOST_BARS} evenly spaced ranks; the counts are of all vessels. " * (len(npv) > MOST_BARS)
    note += "NPVs are means over replicates." * (comparison.results.replicates > 1)
    page.sheet(Sheet("", ["", *(pair.name for pair in pairs)], list(zip(fleets, *tallies, strict=True)), note))


def add_concentration(page: Page, comparison: Comparison) -> None:
    indices = comparison.tallies.concentration
    if indices["gini"].isna().all():
        return
    page.section("concentration", "Concentration")
    page.say(
        "How unevenly revenue from fishing is spread over all vessels, idle ones included. The Gini coefficient is 0 "
        "if all earn the same and nears 1 if one earns all. The Herfindahl index is the sum of squared shares: 1/n for "
        "n equal vessels, and 1 for a single one."
    )
    names = {"gini": "Gini coefficient", "herfindahl": "Herfindahl index"}
    _add_charts(
        page, comparison, [_by_case(comparison, over_time(indices, k), name, "index") for k, name in names.items()]
    )


def add_long_run(page: Page, comparison: Comparison) -> None:
    if comparison.consolidation.years.empty:
        return
    page.section("long-run", "The long run")
    fishery, ports = long_run_sheets(comparison)
    page.sheet(fishery._replace(title=fishery.title.replace("The long run:", "In")))
    series = long_run_series(comparison.consolidation, comparison.results.settings.currency)
    _add_charts(
        page, comparison, [_by_case(comparison, over_time(yearly, "value"), *names) for *names, yearly in series]
    )
    page.sheet(ports)


def _look(comparison: Comparison, case: str) -> dict[str, Any]:
    return {"name": case, "place": comparison.cases.index(case), "turns": True}


def _by_case(comparison: Comparison, table: pd.DataFrame, title: str, unit: str) -> Chart:
    columns = {"x": "year", "y": "mean"} | ({"low": "low", "high": "high"} if comparison.results.replicates > 1 else {})
    series = [
        _look(comparison, str(case)) | {k: numbers(own[c]) for k, c in columns.items()}
        for case, own in table.groupby("case", sort=False)
    ]
    return {"title": title, "x": "Year", "y": unit, "series": series}


def _add_charts(
    page: Page,
    comparison: Comparison,
    charts: list[Chart],
    marks: Sequence[dict[str, Any]] = (),
    cases: Sequence[str] = (),
) -> None:
    legend = [_look(comparison, case) for case in comparison.cases if case in cases or not cases]
    page.charts(charts[:MOST_CHARTS], [*legend, *marks])
    if len(charts) > MOST_CHARTS:
        page.say(f"These are the first {MOST_CHARTS} of {len(charts):,}.", kind="note")
    if charts and comparison.results.replicates > 1:
        page.say("Lines are means, and bands hold 90% of the replicates.", kind="note")
