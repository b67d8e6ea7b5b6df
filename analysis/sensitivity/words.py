"""A sensitivity analysis's tables and sentences."""

import math

import pandas as pd

from ..display.numerals import compact, listed, money
from ..display.sheets import Sheet
from .answers import MEASURES, MONEY
from .numbers import SensitivityNumbers

MATTERS = 0.25  # of the greatest importance: what earns an input a mention


def caption(found: SensitivityNumbers) -> str:
    return f"Sensitivity of {found.question.subject}"


def amount(found: SensitivityNumbers, value: float) -> str:
    value = 0.0 if abs(value) <= found.trifle else value
    is_money = MEASURES[found.question.measure][1] == MONEY
    return money(value, found.results.settings.currency) if is_money else f"{compact(value)} {found.unit}"


def verdict(found: SensitivityNumbers) -> str:
    """Return whether the answer's sign holds."""
    answers, signs, subject = found.points["answer"].dropna(), found.signs, found.question.subject
    reach = f"It runs from {amount(found, answers.min())} to {amount(found, answers.max())}"
    if math.isfinite(found.as_it_stands):
        reach += f", and is {amount(found, found.as_it_stands)} as the scenario stands"
    above, below, count = int((signs > 0).sum()), int((signs < 0).sum()), len(signs)
    if not found.sign_holds:
        counts = f"is above zero at {above:,} of the {count:,} points tried, and below at {below:,}"
        return f"The sign does not hold: {subject} {counts}{_exceptions(found, 1 if above < below else -1)}. {reach}."
    if not above + below:
        return f"At all {count:,} points tried, {subject} is zero."
    side = "above" if above else "below"
    if above + below == count:
        return f"The sign holds: {subject} is {side} zero at all {count:,} points tried. {reach}."
    counts = f"is {side} zero at {above + below:,} of the {count:,} points tried, and zero at the rest"
    return f"The sign never turns: {subject} {counts}. {reach}."


def findings(found: SensitivityNumbers) -> list[str]:
    importance = found.indices.set_index("input")["importance"]
    if not importance.max() > (found.trifle if found.method == "morris" else 0.0):
        return [verdict(found), "No input changes it."]
    first, *others = importance.index[importance >= MATTERS * importance.max()]
    return [verdict(found), f"It hangs most on {first}{f', and then on {listed(others)}' if others else ''}."]


def sheets(found: SensitivityNumbers) -> list[Sheet]:
    def shown(value: float) -> str:
        if found.method == "sobol":
            return f"{value:z.3f}"
        return compact(0.0 if abs(value) <= found.trifle else value) or "-"

    rows = [
        [name, spelt, shown(size), f"{shown(low)} to {shown(high)}", *map(shown, others)]
        for name, spelt, size, low, high, *others in found.indices.itertuples(index=False)
    ]
    if found.method == "morris":
        title, headings = f"Morris's effects ({found.unit})", ["mean size", "95% interval", "mean effect", "spread"]
        note = (
            "An effect is the change in the answer over an input's whole range, at the slope of one step; or that "
            "from one choice to another. A spread near the mean size shows that it depends on the other inputs."
        )
    else:
        title, headings = "Sobol's indices", ["total", "95% interval", "first order"]
        note = "Shares of the answer's variance: with all of an input's interactions, and without."
    indices = Sheet(title, ["input", "range", *headings], rows, note, names=2)
    return [indices, *(_by_choice(found, name) for name in found.switches)]


def _by_choice(found: SensitivityNumbers, name: str) -> Sheet:
    points = found.points.assign(above=found.signs > 0).dropna(subset="answer")
    rows = [
        [
            str(choice),
            f"{len(own):,}",
            *(compact(value) for value in own["answer"].quantile([0.0, 0.5, 1.0])),
            f"{own['above'].mean():.0%}",
        ]
        for choice, own in points.groupby(name)
    ]
    return Sheet(f"The answer by {name} ({found.unit})", [name, "points", "least", "median", "most", "above 0"], rows)


def _exceptions(found: SensitivityNumbers, rarer: int) -> str:
    """Name a choice that all points of the rarer sign share."""
    odd: pd.DataFrame = found.points.loc[found.signs.index[found.signs == rarer]]
    for name in found.switches:
        if odd[name].nunique() == 1:
            return f"; all those {'above' if rarer > 0 else 'below'} have {name}={odd[name].iloc[0]}"
    return ""
