"""Sharing an assessment's F between the imported vessels and other fleets."""

import warnings

import pandas as pd
from scipy.optimize import root_scalar

from ....scenarios.errors import InputError, InputWarning
from .assessment import AssessedStock

_MOST_SCALE = 50.0
_ROUNDING = 0.001
_SUSPICIOUSLY_LITTLE = 0.005


def share_mortality(assessment: AssessedStock, stock: str, landings: float, notes: list[str]) -> pd.DataFrame:
    """Return the stock's rows of ages.csv, with F such that the vessels take `landings` and others the rest.

    Everybody has the assessment's selectivity, so shares of F are shares of the landings.
    """
    implied, scale = assessment.landings(), 1.0
    compared = f"{stock}: landings of {landings:,.0f} t are"
    source = f"the {implied:,.0f} t that {assessment.source} implies for {assessment.year}"
    if landings > implied:
        if assessment.landings(_MOST_SCALE) < landings:
            raise InputError(
                f"{compared} more than the stock could yield, and far above {source}. Check the units, and that "
                "the landings and the assessment are of the same stock."
            )
        scale = root_scalar(lambda times: assessment.landings(times) - landings, bracket=(1.0, _MOST_SCALE)).root
    doubt = ""
    if landings > (1 + _ROUNDING) * implied:
        doubt = (
            f"{compared} {landings / implied - 1:.0%} above {source}. They were kept, so F is {scale:.2f} times the "
            "assessment's and none is left for other fleets."
        )
    elif landings < _SUSPICIOUSLY_LITTLE * implied:
        doubt = f"{compared} a tiny part of {source}. Are the units right, and the names matched?"
    if doubt:
        notes.append(doubt)
        warnings.warn(doubt, InputWarning, stacklevel=3)
    fishing = scale * assessment.ages["fishing_mortality"]
    others = 1 - landings / implied if landings < implied else 0.0
    ages = assessment.ages
    ages = ages if ages["discard_rate"].any() else ages.drop(columns=["discard_rate", "discard_weight_kg"])
    return ages.assign(stock=stock, fishing_mortality=fishing, other_mortality=round(others, 9) * fishing)
