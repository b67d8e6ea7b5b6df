"""What a comparison found, in sentences."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from ..display.numerals import listed, money
from .numbers import ComparisonNumbers

MOST_SENTENCES = 4  # on chokes, and twice as many on NPV
MOST_FLEETS = 4  # that a sentence on chokes names
OFTEN = 0.1  # the share of a fleet's vessel-years from which a choke is worth a sentence
CLOSE_SECOND = 0.75  # of the first choke's share
NO_CHANGE = 5e-4  # as a share of NPV; any less would be printed as 0.0%


def period(comparison: ComparisonNumbers) -> str:
    """Return the years that are compared, and how they are discounted."""
    spans = {(comparison.first_years[case], comparison.last_years[case]) for case in comparison.cases}
    rates = {comparison.results.settings_of(case).discount_rate for case in comparison.cases}
    first, last = min(spans)
    years = f"Years {first} to {last}" if len(spans) == 1 else "Each case's own years"
    years += ", from the first with quotas" * (first > comparison.results.settings.start_year)
    rate = f"{100 * rates.pop():g}% a year" if len(rates) == 1 else "each case's own rate"
    return f"{years}. NPV is discounted to the first year at {rate}."


def findings(comparison: ComparisonNumbers) -> list[str]:
    """Return what each change does to total surplus and to owners' profit, and what chokes whom under a ban."""
    currency, found = comparison.results.settings.currency, []
    for pair in comparison.contrasts[: 2 * MOST_SENTENCES]:
        rows = comparison.differences
        rows = rows.loc[(rows["case"] == pair.case) & (rows["baseline"] == pair.baseline)].dropna(subset="difference")
        changes = {row["measure"]: _Change.of(row) for row in rows.to_dict("records")}
        if "npv" in changes:
            opening = f"With {pair.condition}" if pair.condition else f'Against "{pair.baseline}"'
            found.append(f"{opening}, {pair.change} {_effect(changes, currency)}")
    if found and (more := len(comparison.contrasts) - 2 * MOST_SENTENCES) > 0:
        found.append(f"The tables have {more} more contrast{'s' * (more > 1)}.")
    return found + _chokes(comparison)[:MOST_SENTENCES]


class _Change(NamedTuple):
    """A present value's difference from its baseline."""

    amount: float
    before: float
    is_noise: bool

    @classmethod
    def of(cls, row: Mapping[Any, Any]) -> "_Change":
        return cls(row["difference"], row["baseline_mean"], row["low"] < 0 < row["high"])

    def told(self, what: str, currency: str, trifle: float, as_share: bool = False) -> str:
        if abs(self.amount) <= trifle:
            return f"leaves {what} unchanged"
        asides = [f"{abs(self.amount) / self.before:.1%}"] if as_share and self.before > 0 else []
        asides += ["within the noise of these replicates"] * bool(self.is_noise)
        text = f"{'raises' if self.amount > 0 else 'lowers'} {what} by {money(abs(self.amount), currency)}"
        return f"{text} ({', '.join(asides)})" if asides else text


def _effect(changes: Mapping[str, _Change], currency: str) -> str:
    """Total surplus gets no percentage, since its level counts consumers from an arbitrary zero."""
    profit, total, owners = changes["npv"], changes.get("total_surplus"), changes.get("owner_surplus")
    trifle = NO_CHANGE * abs(profit.before)
    on_profit = profit.told("owners' profit", currency, trifle, as_share=True)
    if total is None or owners is None:
        return f"{on_profit}."
    if all(abs(total.amount - part.amount) <= trifle for part in (profit, owners)):
        if abs(total.amount) <= trifle:
            return "leaves total surplus and owners' profit unchanged."
        return f"{on_profit}, and total surplus by the same."
    text = f"{total.told('total surplus', currency, trifle)}, and {on_profit}."
    if abs(owners.amount - profit.amount) > trifle:
        text += f" After implicit costs, it {owners.told('their part', currency, trifle)}."
    if owners.amount < -trifle and total.amount > trifle:
        text += " So owners lose while the sum gains."
    elif owners.amount > trifle and total.amount < -trifle:
        text += " So owners gain while the sum loses."
    return text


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
        if len(fleets) <= MOST_FLEETS:
            whom = "; ".join(f"{name} chokes {listed(names)}" for name, names in choked.items())
        else:
            whom = "; ".join(f"{name} chokes {len(of)} fleet{'s' * (len(of) > 1)}" for name, of in choked.items())
        if len(fleets) == 1 and choked:
            whom = f"the fleet is choked by {listed(list(choked))}"
        found.append(f'Under "{case}", {whom or "no quota often chokes a fleet"}.')
    return found
