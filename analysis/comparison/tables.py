"""A comparison's tables, as they are printed: a column for each regime."""

import contextlib
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from ...scenarios.errors import InputError
from ..cases.stocks import static_note
from ..consolidation.tables import long_run_sheet, port_sheet
from ..display.numerals import decimals_for, fixed, money_unit
from ..display.sheets import INDENT, Sheet
from .balancing import cover_sheet, tac_sheet
from .numbers import ComparisonNumbers
from .surplus import PARTIES
from .words import main_chokes


class Scale(NamedTuple):
    """How a measure is shown: its name with its unit, and its values over `divisor` to so many decimals."""

    label: str
    divisor: float
    decimals: int

    def __call__(self, value: float, signed: bool = False) -> str:
        return fixed(value / self.divisor, self.decimals, signed)


def scales(comparison: ComparisonNumbers) -> dict[str, Scale]:
    """Return the scale of each measure that these results have, in the order in which they are shown."""
    totals, currency = comparison.totals, comparison.results.settings.currency
    ends = set(comparison.last_years.values())
    last = f"year {ends.pop()}" if len(ends) == 1 else "the last year"
    last = last.removeprefix("year ") if len(last) > len("year 999") else last
    largest = {name: float(totals[name].abs().max()) for name in totals.columns[1:]}

    def money(name: str, label: str) -> Scale:
        divisor, unit = money_unit(largest[name], currency)
        return Scale(label.format(unit), divisor, decimals_for(largest[name] / divisor))

    tonnes = decimals_for(largest["catch"], 3)
    found = {
        "npv": money("npv", "NPV of profit, {}"),
        "investor_npv": money("investor_npv", "Investors' NPV, {}"),
        "fees": money("fees", "Over-quota fees, {} a year"),
        "transaction_costs": money("transaction_costs", "Transaction costs, {} a year"),
        "catch": Scale("Catch, t a year", 1.0, tonnes),
        "discards": Scale("Discards, t a year", 1.0, tonnes),
        "uptake": Scale("Quota uptake, %", 0.01, 1),
        "active_vessels": Scale(f"Active vessels in {last}", 1.0, int((totals["active_vessels"] % 1 > 0).any())),
        "final_biomass": Scale(f"Biomass in {last}, t", 1.0, decimals_for(largest["final_biomass"], 3)),
    }
    optional = ("investor_npv", "fees", "transaction_costs")
    return {name: scale for name, scale in found.items() if largest[name] >= (1e-9 if name in optional else 0.0)}


def answer_sheets(comparison: ComparisonNumbers) -> list[Sheet]:
    sheets = (fleet_sheet(comparison), stock_sheet(comparison), tac_sheet(comparison), cover_sheet(comparison))
    sheets += (choke_sheet(comparison), difference_sheet(comparison))
    return [sheet for sheet in (*sheets, gains_sheet(comparison), *long_run_sheets(comparison)) if sheet.rows]


def summary_sheets(comparison: ComparisonNumbers) -> list[Sheet]:
    """Return the tables that fit on one screen with the findings."""
    sheets = [fleet_sheet(comparison, by_fleet=False)]
    if len(_parties(comparison)) > 1:  # Otherwise the findings say it all.
        sheets.append(gains_sheet(comparison)._replace(note=""))
    return [sheet for sheet in (*sheets, long_run_sheets(comparison)[0]) if sheet.rows]


def long_run_sheets(comparison: ComparisonNumbers) -> tuple[Sheet, Sheet]:
    numbers, cases = comparison.consolidation, comparison.cases
    return long_run_sheet(numbers, cases, comparison.results.settings.currency), port_sheet(numbers, cases)


def fleet_sheet(comparison: ComparisonNumbers, by_fleet: bool = True) -> Sheet:
    rows, several = [], comparison.results.replicates > 1
    for name, scale in scales(comparison).items():
        means = comparison.intervals(name).itertuples(index=False)
        rows.append([scale.label, *(_with_margin(scale, mean, high - mean) for mean, _, high, _ in means)])
        if by_fleet and name in comparison.fleets and comparison.fleets["fleet"].nunique() > 1:
            rows += _parts(comparison, comparison.fleets, "fleet", name, scale)
    note = f"Uptake is {comparison.quota_basis} over quota; for a fleet, over the quota that it held after leasing."
    note *= by_fleet or comparison.quota_basis != "landings"
    note += " Figures are means over replicates, ± their 95% intervals." * several
    return Sheet("By regime and fleet" * by_fleet, ["", *comparison.cases], rows, note.strip())


def stock_sheet(comparison: ComparisonNumbers) -> Sheet:
    stocks, rows, known = comparison.stocks, [], scales(comparison)
    for name in ("final_biomass", "uptake"):
        if name in known and (parts := _parts(comparison, stocks, "stock", name, known[name])):
            rows += [[known[name].label], *parts]
    discarded = stocks.loc[stocks["tac"].notna().groupby(stocks["stock"]).transform("any")]
    if (discarded["discards"] > 1e-9).any():
        scale = Scale("Discards, t a year", 1.0, decimals_for(float(stocks["catch"].max()), 3))
        rows += [[scale.label], *_parts(comparison, discarded, "stock", "discards", scale)]
    others = (comparison.stock_years["other_landings"] > 0).any()
    note = (
        "Biomass is at the start of the year."
        + " Discards are of quota stocks, by all fleets, modelled or not." * bool(others)
    )
    with contextlib.suppress(InputError):  # The caveats say so.
        note = f"{note} {static_note(comparison.scenario, in_full=True)}".strip()
    return Sheet("By stock", ["", *comparison.cases], rows, note)


def choke_sheet(comparison: ComparisonNumbers) -> Sheet:
    chokes = comparison.chokes
    texts = [", ".join(f"{name} {share:.0%}" for name, share in pairs) or "none" for pairs in main_chokes(chokes)]
    rows = _parts(
        comparison, chokes.assign(text=texts), "fleet", "text", lambda text: text if text == text else "-", ""
    )
    note = "The quota that most often held a fleet's vessels back, in what share of their years, and any close second."
    return Sheet("Choke stock", ["", *comparison.cases], rows, note)


def difference_sheet(comparison: ComparisonNumbers) -> Sheet:
    differences = comparison.differences.set_index(["case", "baseline", "measure"]).to_dict("index")
    rows, known = [], scales(comparison)
    for name, scale in known.items() if differences else ():
        found = [differences.get((pair.case, pair.baseline, name)) for pair in comparison.contrasts]
        cells = [_with_margin(scale, d["difference"], d["high"] - d["difference"], True) if d else "-" for d in found]
        rows.append([scale.label.replace("%", "points"), *cells])
    if comparison.results.replicates > 1:
        note = "Differences are paired: each replicate meets the same luck in both cases. ± is the 95% interval."
    else:
        note = "One replicate gives no intervals. Where the scenario has chance in it, add --replicates."
    title = f"The effect of each change{_against(comparison)}"
    return Sheet(title, ["", *(pair.name for pair in comparison.contrasts)], rows, note)


def gains_sheet(comparison: ComparisonNumbers) -> Sheet:
    """Return each change's effect on total surplus, and on each party that has a part in it."""
    differences = comparison.differences.set_index(["case", "baseline", "measure"]).to_dict("index")
    parties = _parties(comparison) if differences else {}
    labels = {"total_surplus": "Total surplus"} | {name: INDENT + party for name, party in parties.items()}
    if ((comparison.totals["npv"] - comparison.totals["owner_surplus"]).abs() > _trifle(comparison)).any():
        labels["npv"] = "Profit before implicit costs"
    amounts = comparison.differences.loc[comparison.differences["measure"].isin(list(labels)), "difference"]
    largest = max([_trifle(comparison), *amounts.dropna().abs()])
    divisor, unit = money_unit(largest, comparison.results.settings.currency)
    scale, rows = Scale(unit, divisor, decimals_for(largest / divisor, 3)), []
    for name, label in labels.items() if parties else ():
        found = [differences.get((pair.case, pair.baseline, name)) for pair in comparison.contrasts]
        cells = [_with_margin(scale, d["difference"], d["high"] - d["difference"], True) if d else "-" for d in found]
        rows.append([label, *cells])
    note = (
        "Owners have profit less implicit costs; crews, wages above the opportunity wage; outside holders, investors' "
        "income and fixed leases; the state, fees; and consumers, the area under the response of fish prices. A party "
        "that gets nothing in any case is left out, and so is the worth of the fish left in the sea at the end."
    )
    title = f"Who gains{_against(comparison)}: the change in NPV, {unit}"
    return Sheet(title, ["", *(pair.name for pair in comparison.contrasts)], rows, note)


def _parties(comparison: ComparisonNumbers) -> dict[str, str]:
    """Return the owners, and each other party whose surplus is not known to be nil."""
    totals = comparison.totals
    if totals["owner_surplus"].isna().all():
        return {}
    nil = {name for name in PARTIES if totals[name].abs().max() <= _trifle(comparison)} - {"owner_surplus"}
    return {name: party for name, party in PARTIES.items() if name not in nil}


def _trifle(comparison: ComparisonNumbers) -> float:
    """Return an amount of money that is only rounding."""
    return 1e-9 * max(1.0, float(comparison.totals["owner_surplus"].abs().max()))


def _against(comparison: ComparisonNumbers) -> str:
    if any(pair.condition or pair.names_baseline for pair in comparison.contrasts):
        return ""
    return f', against "{comparison.contrasts[0].baseline if comparison.contrasts else comparison.cases[0]}"'


def _with_margin(scale: Scale, value: float, margin: float, signed: bool = False) -> str:
    return scale(value, signed) + (f" ±{scale(margin)}" if margin > 1e-9 else "")


def _parts(
    comparison: ComparisonNumbers,
    frame: pd.DataFrame,
    key: str,
    column: str,
    spell: Callable[[Any], str],
    indent: str = INDENT,
) -> list[list[str]]:
    """Return a row for each fleet or stock that has a figure in some case."""
    values = dict(zip(zip(frame[key], frame["case"], strict=True), frame[column], strict=True))
    names = frame.loc[frame[column].notna(), key].unique()
    return [[indent + name, *(spell(values.get((name, c), math.nan)) for c in comparison.cases)] for name in names]
