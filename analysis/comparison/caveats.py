"""What a reader must know before trusting a comparison: warnings, and lesser remarks."""

import contextlib

from ...scenarios.errors import InputError
from ...scenarios.scenario import Scenario
from ..cases.caveats import behaviours, regime_exceptions, run_faults
from ..cases.stocks import static_note, static_warnings
from ..display.numerals import listed
from .balancing import balancing_remarks
from .numbers import ComparisonNumbers

UPTAKE_GAP = 0.02  # of a TAC, from which cases are said to land different shares of it
FINE_GRID = 50  # steps on a quota; docs/comparing.md has the measurements


def caveats(comparison: ComparisonNumbers) -> list[str]:
    """Return the warnings that belong with the figures."""
    results, found = comparison.results, run_faults(comparison.results)
    if len(comparison.stock_years) and comparison.stock_years["tac"].isna().all():
        found.append("No stock has a quota, so trade and a discard ban change nothing.")
    varied = {key for case in comparison.cases for key in results.cases[case]}
    try:
        if varied & {"regime.trade", "regime.discards"}:
            found += regime_exceptions(results.scenario)
        found += _coarse_grid(comparison) + static_warnings(results, comparison.cases)
    except InputError as error:
        found.append(f"The inputs could not be read back: {error}")
    if comparison.drift.is_far:
        found.append(str(comparison.drift))
    return found


def remarks(comparison: ComparisonNumbers) -> list[str]:
    """Return what bears on the reading of the differences, but is no fault."""
    found = _uneven_uptake(comparison) + balancing_remarks(comparison) + _unpriced_vessels(comparison)
    with contextlib.suppress(InputError):  # The caveats say so.
        if not static_warnings(comparison.results, comparison.cases):  # which would say more
            found += filter(None, [static_note(comparison.scenario)])
    if any(comparison.results.settings_of(case).regime.discards == "banned" for case in comparison.cases):
        with contextlib.suppress(InputError):
            found += _undersized_discards(comparison.scenario)
    if "fishery" not in comparison.results.tables:
        found.append("Who gains cannot be shown, as the fishery table was not kept.")
    elif comparison.totals["total_surplus"].isna().all():
        found.append(
            "Total surplus cannot be shown, as these results were made before the parts of consumers and outside "
            "holders were recorded. Run them again to see it."
        )
    if not comparison.drift.is_far:
        found.append(str(comparison.drift))
    return found


def _uneven_uptake(comparison: ComparisonNumbers) -> list[str]:
    """Speak of all TACs together, or else of the one whose uptake differs most."""
    by_stock = comparison.stocks.dropna(subset="uptake").groupby("stock")["uptake"].agg(["min", "max"])
    ranges = [("the TACs", comparison.totals["uptake"].min(), comparison.totals["uptake"].max())]
    widest_first = sorted(by_stock.itertuples(name=None), key=lambda row: row[1] - row[2])
    ranges += [(f"the TAC of {stock}", least, most) for stock, least, most in widest_first]
    for what, least, most in ranges:
        if most - least >= UPTAKE_GAP:
            verb = "land" if comparison.quota_basis == "landings" else "take"
            return [
                f"The cases {verb} {least:.0%} to {most:.0%} of {what}, so they differ partly by how much is fished."
            ]
    return []


def _unpriced_vessels(comparison: ComparisonNumbers) -> list[str]:
    classes = comparison.results.details.get("unpriced_classes")
    if not classes or all(comparison.results.settings_of(case).regime.trade != "none" for case in comparison.cases):
        return []
    return [
        f"Without trade, choose_effort of {listed(classes)} is passed quota prices of zero, which can overstate the "
        "gain from trade. Set sees_shadow_prices = True in the class, to pass each vessel its own."
    ]


def _undersized_discards(scenario: Scenario) -> list[str]:
    tables = scenario.tables
    rated = [tables[name] for name in ("stocks", "ages") if "discard_rate" in tables.get(name, ())]
    names = dict.fromkeys(name for table in rated for name in table.loc[table["discard_rate"] > 0, "stock"])
    if not names:
        return []
    return [f"The ban is on over-quota discards. It leaves undersized ones (discard_rate) of {listed(list(names))}."]


def _coarse_grid(comparison: ComparisonNumbers) -> list[str]:
    if comparison.stock_years["tac"].isna().all() or "dynamic" not in behaviours(comparison.scenario):
        return []
    default = comparison.scenario.fishery.settings.behaviour.steps or FINE_GRID
    steps = min(comparison.results.settings_of(case).behaviour.steps or default for case in comparison.cases)
    if steps >= FINE_GRID:
        return []
    return [
        f"Dynamic vessels plan on a grid of {steps} steps for each quota, which is coarse enough to move quota prices. "
        f"See whether the results hold with behaviour.steps={FINE_GRID} or more."
    ]
