"""A comparison in sentences: what it found, and what a reader must know before trusting it."""

import math

import pandas as pd

from ...scenarios.errors import InputError
from ..cases.caveats import regime_exceptions, run_faults
from ..display.numerals import listed, money
from .numbers import ComparisonNumbers

MOST_SENTENCES = 4  # on chokes, and twice as many on NPV
OFTEN = 0.1  # the share of a fleet's vessel-years from which a choke is worth a sentence
CLOSE_SECOND = 0.75  # of the first choke's share
NO_CHANGE = 5e-5  # as a share of NPV


def period(comparison: ComparisonNumbers) -> str:
    """Return the years that are compared, and how they are discounted."""
    spans = {(comparison.first_years[case], comparison.last_years[case]) for case in comparison.cases}
    rates = {comparison.results.settings_of(case).discount_rate for case in comparison.cases}
    first, last = min(spans)
    years = f"Years {first} to {last}" if len(spans) == 1 else "Each case's own years"
    years += ", from the first with quotas" * (first > comparison.results.settings.start_year)
    rate = f"{100 * rates.pop():g}% a year" if len(rates) == 1 else "each case's own rate"
    return f"{years}. NPV is discounted at {rate}, with the first year undiscounted."


def findings(comparison: ComparisonNumbers) -> list[str]:
    """Return what each change does to NPV, and what chokes whom under a ban."""
    differences = comparison.differences.set_index(["case", "baseline", "measure"]).to_dict("index")
    currency, found = comparison.results.settings.currency, []
    for pair in comparison.contrasts:
        if not (npv := differences.get((pair.case, pair.baseline, "npv"))) or math.isnan(npv["difference"]):
            continue
        change, before = npv["difference"], npv["baseline_mean"]
        share = f" ({abs(change) / before:.1%})" if before > 0 else ""
        effect = f"{'raises' if change > 0 else 'lowers'} NPV by {money(abs(change), currency)}{share}"
        if abs(change) <= NO_CHANGE * abs(before):
            effect = "leaves NPV unchanged"
        elif npv["low"] < 0 < npv["high"]:
            effect += ", which is within the noise of these replicates"
        opening = f"With {pair.condition}" if pair.condition else f'Against "{pair.baseline}"'
        found.append(f"{opening}, {pair.change} {effect}.")
    return found[: 2 * MOST_SENTENCES] + _chokes(comparison)[:MOST_SENTENCES]


def caveats(comparison: ComparisonNumbers) -> list[str]:
    """Return the warnings that belong with the figures."""
    results, found = comparison.results, run_faults(comparison.results)
    if len(comparison.stock_years) and comparison.stock_years["tac"].isna().all():
        found.append("No stock has a quota, so trade and a discard ban change nothing.")
    varied = {key for case in comparison.cases for key in results.cases[case]}
    if varied & {"regime.trade", "regime.discards"}:
        try:
            found += regime_exceptions(results.scenario)
        except InputError as error:
            found.append(f"The inputs could not be read back: {error}")
    return found


def main_chokes(chokes: pd.DataFrame) -> list[list[tuple[str, float]]]:
    """Return each row's choke with its share, if it has one, and its second if that comes close."""
    rows = chokes.loc[:, ["choke", "share", "second", "second_share"]].itertuples(index=False)
    return [
        [(first, share)] * (share > 0) + [(second, lesser)] * (lesser >= max(CLOSE_SECOND * share, OFTEN))
        for first, share, second, lesser in rows
    ]


def _chokes(comparison: ComparisonNumbers) -> list[str]:
    found, chokes = [], comparison.chokes
    for case, fleets in chokes.groupby("case", sort=False):
        if comparison.results.settings_of(str(case)).regime.discards != "banned":
            continue
        choked: dict[str, list[str]] = {}
        for fleet, pairs in zip(fleets["fleet"], main_chokes(fleets), strict=True):
            for name in (name for name, share in pairs if share >= OFTEN):
                choked.setdefault(name, []).append(fleet)
        whom = "; ".join(f"{name} chokes {listed(names)}" for name, names in choked.items())
        if len(fleets) == 1 and choked:
            whom = f"the fleet is choked by {listed(list(choked))}"
        found.append(f'Under "{case}", {whom or "no quota often chokes a fleet"}.')
    return found
