"""What the page shows: an answer beside the pinned baseline, in the report's tables and charts."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..cases.caveats import provenance
from ..cases.regimes import counted
from ..cases.stocks import ssb_units
from ..comparison import Comparison
from ..comparison.caveats import caveats, remarks
from ..comparison.series import changing_stocks, lease_prices, main_stocks, over_time, whole_fishery
from ..comparison.tables import Scale, choke_sheet, scales
from ..comparison.words import period
from ..display.sheets import Sheet
from ..measures.paired import paired_differences
from ..report.explorer import fleet_means, log_tables
from ..report.page import Chart, numbers, packed
from .question import Answer

SIDES = ("baseline", "what if")
_HEADINGS = ["", *SIDES, "change"]
LOOKS = ({"name": SIDES[0], "place": 6, "turns": True}, {"name": SIDES[1], "place": 1})
_BLIM = {"name": "Blim", "style": "limit"}

Pair = Sequence[Comparison]  # of one case each: the baseline's, and the one on screen


def view(baseline: Answer, shown: Answer) -> dict[str, Any]:
    pair = baseline.comparison, shown.comparison
    settings, known = shown.scenario.settings, _scales(pair)
    several = shown.question.replicates > 1
    spread = "Figures are means over replicates, ± is a paired 95% interval, and bands hold 90% of replicates."
    return {
        "baseline": "; ".join([baseline.case, *baseline.question.overrides]),
        "shown": shown.case,
        "command": shown.question.command,
        "warnings": [*shown.doubts, *caveats(pair[1])],
        "note": " ".join(filter(None, [period(pair[1]), spread * several, *remarks(pair[1]), provenance(settings)])),
        "totals": _total_sheet(pair, known, _has_one_yardstick(baseline, shown)).html(),
        "fleets": _fleet_sheet(pair, known["npv"]).html(),
        "profit": _profit_chart(pair),
        "stocks": _stock_charts(pair),
        "leases": _lease_charts(pair),
        "explorer": {
            "cases": SIDES,
            "columns": _HEADINGS[1:],
            "currency": settings.currency,
            "stocks": main_stocks(pair[1].stock_years),
            "tables": {"vessels": packed(_vessel_npv(pair))},
        },
    }


def regime_sheet(baseline: Answer, shown: Answer) -> Sheet:
    """Return the NPV under every regime, as far as they have been run."""
    scale, rows = _scales((baseline.comparison, shown.comparison))["npv"], []
    for case in shown.question.regimes:
        before, after = (answer.npv.get(case, math.nan) for answer in (baseline, shown))
        cells = [scale(answer.npv[case]) if case in answer.npv else "…" for answer in (baseline, shown)]
        rows.append([case, *cells, scale(after - before, True)])
    note = " ".join(dict.fromkeys([*baseline.faults, *shown.faults]))
    return Sheet("", [scale.label, *_HEADINGS[1:]], rows, note)


def vessel_logs(baseline: Answer, shown: Answer, name: str) -> dict[str, Any]:
    """Return the tables of one vessel for the report's explorer, in the first replicate that did not fail."""
    sides = []
    for comparison in (baseline.comparison, shown.comparison):
        replicate = int(comparison.tallies.fleet_years["replicate"].min())
        sides.append(log_tables(comparison, [name], replicate) | {"fleets": fleet_means(comparison, replicate)})
    return {table: packed(_joined([side[table] for side in sides])) for table in sides[0]}


def _joined(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([frame.assign(case=side) for side, frame in zip(SIDES, frames, strict=True)], ignore_index=True)


def _scales(pair: Pair) -> dict[str, Scale]:
    """Units follow the baseline, so that they stay as the controls move."""
    before, after = map(scales, pair)
    return before | {name: scale for name, scale in after.items() if name not in before}


def _has_one_yardstick(baseline: Answer, shown: Answer) -> bool:
    """Surplus rests on vessels' implicit costs and on buyers' demand, so it cannot judge a change in either."""
    before, after = (answer.scenario.fishery for answer in (baseline, shown))
    same_behaviour = baseline.scenario.settings.behaviour == shown.scenario.settings.behaviour
    return same_behaviour and np.array_equal(before.price, after.price)


def _total_sheet(pair: Pair, known: dict[str, Scale], with_surplus: bool) -> Sheet:
    npv, rows = known["npv"], []
    if with_surplus:
        known = {"npv": npv, "total_surplus": npv._replace(label=npv.label.replace("profit", "total surplus"))} | known
    for name, scale in known.items():
        before, after = (float(comparison.totals[name].iloc[0]) for comparison in pair)
        levels = (
            ["", ""] if name == "total_surplus" else [scale(before), scale(after)]
        )  # Only its changes have meaning.
        rows.append([scale.label, *levels, scale(after - before, True)])
    if pair[1].results.replicates > 1:
        long = _joined([each.runs for each in pair]).melt(["case", "replicate"], var_name="measure").dropna()
        paired = paired_differences(long, "value", SIDES[0], "measure").set_index("measure")
        margins = (paired["high"] - paired["difference"]).to_dict()
        for row, (name, scale) in zip(rows, known.items(), strict=True):
            row[-1] += f" ±{scale(margins[name])}" if margins.get(name, 0.0) > 1e-9 else ""
    return Sheet("", _HEADINGS, rows)


def _fleet_sheet(pair: Pair, scale: Scale) -> Sheet:
    before, after = (comparison.fleets.set_index("fleet")["npv"].to_dict() for comparison in pair)
    sheets = [choke_sheet(comparison) for comparison in pair]
    chokes = [{row[0]: row[1] for row in sheet.rows} for sheet in sheets]
    rows = []
    for fleet in before | after:
        old, new = before.get(fleet, math.nan), after.get(fleet, math.nan)
        rows.append(
            [fleet, scale(old), scale(new), scale(new - old, True), *(own.get(str(fleet), "-") for own in chokes)]
        )
    headings = [scale.label, *_HEADINGS[1:], *(f"choke, {side}" for side in SIDES)]
    return Sheet("", headings, rows, sheets[1].note, texts=(4, 5))


def _chart(title: str, unit: str, pair: Pair, tables: Sequence[pd.DataFrame]) -> Chart:
    columns = {"x": "year", "y": "mean"} | ({"low": "low", "high": "high"} if pair[1].results.replicates > 1 else {})
    series = [
        look | {axis: numbers(table[column]) for axis, column in columns.items()}
        for look, table in zip(LOOKS, tables, strict=True)
        if len(table)
    ]
    return {"title": title, "x": "Year", "y": unit, "series": series}


def _by_stock(pair: Pair, series_of: Callable[[Comparison], pd.DataFrame], unit: str) -> dict[str, Chart]:
    tables = [series_of(comparison) for comparison in pair]
    sides = [dict(list(table.groupby("stock", sort=False))) for table in tables]
    return {
        str(name): _chart(str(name), unit, pair, [side.get(name, tables[0].iloc[:0]) for side in sides])
        for name in sides[0] | sides[1]
    }


def _profit_chart(pair: Pair) -> Chart:
    tables = [whole_fishery(counted(each.tallies.fleet_years, each.first_years), "profit") for each in pair]
    return _chart("Profit of all fleets", pair[1].results.settings.currency, pair, tables)


def _stock_charts(pair: Pair) -> list[Chart]:
    """Stocks with a quota come first. They keep the baseline's order, so that their charts stay where they are."""
    charts = _by_stock(pair, lambda each: over_time(each.stock_years, "ssb", ["stock"]), "tonnes")
    for name, unit in ssb_units(pair[1].results.scenario).items():
        charts[name]["y"] = unit
    names, limits = changing_stocks(pair[0]), pair[0].reference_points["b_lim"]
    for name in names:
        years = charts[name]["series"][0]["x"]
        charts[name]["series"].append(_BLIM | {"x": [years[0], years[-1]], "y": numbers([limits[name]] * 2)})
    with_quota = {name for each in pair for name in each.stock_years.dropna(subset="tac")["stock"].unique()}
    return [charts[name] for name in sorted(names, key=lambda name: name not in with_quota)]


def _lease_charts(pair: Pair) -> list[Chart]:
    """Quotas that never have a price come last."""
    charts = _by_stock(pair, lease_prices, f"{pair[1].results.settings.currency} a tonne").values()
    return sorted(charts, key=lambda chart: not any(any(series["y"]) for series in chart["series"]))


def _vessel_npv(pair: Pair) -> pd.DataFrame:
    both = _joined([comparison.vessels.loc[:, ["vessel", "fleet", "npv"]] for comparison in pair])
    before, after = (comparison.vessels.set_index(["vessel", "fleet"])["npv"] for comparison in pair)
    return pd.concat([both, (after - before).reset_index().assign(case="change")], ignore_index=True)
