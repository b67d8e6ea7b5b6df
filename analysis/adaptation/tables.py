"""An adaptation's table and sentences, as they are printed."""

import math

from ..display.numerals import decimals_for, fixed
from ..display.sheets import Sheet
from .numbers import EARNING, AdaptationNumbers

REGAINED = 0.001  # the share by which effort may still fall short


def findings(adaptation: AdaptationNumbers) -> list[str]:
    found = []
    bests = adaptation.minima.loc[adaptation.minima["best"], ["against", "multiplier"]]
    for against, best in bests.itertuples(index=False):
        curve = adaptation.curve.loc[adaptation.curve["against"] == against]
        enough = curve.loc[curve["effort"] >= (1 - REGAINED) * curve["reference_effort"], "multiplier"].max()
        text = f"vessels' effort comes closest with {_cut(best)} in catchability."
        if math.isnan(enough):
            text += " No cut regains the fleet's total effort."
        elif abs(enough - best) > 0.015:
            text += f" The fleet's total effort is regained with {_cut(enough)}."
        found.append(f'Against "{against}", {text}')
    return found


def minima_sheet(adaptation: AdaptationNumbers) -> Sheet:
    days, gap = decimals_for(adaptation.curve["effort"].max()), decimals_for(adaptation.curve["gap"].max())
    unadapted = adaptation.curve.loc[adaptation.curve["multiplier"] == 1].set_index("against")["effort"]
    rows = []
    for row in adaptation.minima.to_dict("records"):
        multiplier = "* " * row["best"] + fixed(row["multiplier"], 3)
        efforts = (row["reference_effort"], unadapted[row["against"]], row["effort"])
        rows.append([row["against"], multiplier, fixed(row["gap"], gap), *(fixed(each, days) for each in efforts)])
    headings = ["a ban, against", "multiplier", "gap", "days with no ban", "days under the ban", "days once adapted"]
    note = (
        "The gap is the sum over vessels of the squared change in days; days are a mean vessel's. * marks the "
        "smallest cut among the deepest minima."
    )
    if adaptation.minima["against"].str.endswith(EARNING).any():
        note += f' "{EARNING.capitalize()}" lets discarded fish earn their price, as Thebaud et al. (2017) do.'
    return Sheet("Every local minimum", headings, rows, note)


def _cut(multiplier: float) -> str:
    return "no cut" if multiplier == 1 else f"a cut of {1 - multiplier:.0%}"
