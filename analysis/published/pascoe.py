"""Pascoe et al. (2020): the ranking of its Table 5, and its twelve strategies run on `sessf`."""

import math
import warnings
from typing import TYPE_CHECKING

import pandas as pd

from ...scenarios.errors import InputWarning
from ...scenarios.scenario import load
from ..economic_yield import EconomicYield, mey
from ..strategies.harvest import strategies
from ..strategies.outcomes import OUTCOMES, rank
from .reproduction import AS_PUBLISHED, Check, Reproduction, Section, within

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CITATION = "Pascoe et al. (2020), Effectiveness of harvest strategies in achieving multiple management objectives"
AS_IN_THE_PAPER = AS_PUBLISHED | {"behaviour.model": "recursive", "regime.discards": "allowed", "years": 21}

# In the order of OUTCOMES: AU$ thousand, but for the fleet's reduction in per cent.
TABLE_5 = {
    "S1": (101_300, 10_340, 26, 13_704),
    "S2": (87_682, 11_599, 32, 207),
    "S3": (81_651, 11_751, 33, 13_966),
    "S4": (80_419, 11_806, 34, 15_207),
    "S5": (114_971, 10_785, 23, 26_322),
    "S6": (116_894, 10_684, 23, 25_083),
    "S7": (82_253, 11_548, 34, 22_118),
    "S8": (135_930, 9_799, 20, 28_532),
    "S9": (154_730, 9_768, 23, 10_455),
    "S10": (87_617, 11_612, 33, 231),
    "S11": (87_402, 11_610, 34, 190),
    "S12": (95_531, 11_163, 30, 5_901),
}
# The paper plots its scores and prints none. These come from a separate solution of Eq. 16; all others are 1.
SCORES = {"S1": 0.9569, "S6": 0.9980, "S7": 0.9851, "S12": 0.9849}


def reproduce() -> Reproduction:
    table = pd.DataFrame(
        [(case, 0, *row) for case, row in TABLE_5.items()], columns=pd.Index(["case", "replicate", *OUTCOMES])
    )
    published = rank(table)
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # The notes below say the same.
        scenario = load("sessf", AS_IN_THE_PAPER | {"stocks.*.recruitment_sd": None})
        found, ours = mey(scenario), strategies(scenario, tables=()).summaries["strategies"]

    def figures() -> dict[str, "Figure"]:
        from ..economic_yield.plots import plot_mey_effort
        from ..strategies.plots import plot_efficiency, strategy_figures

        drawn = {f"sessf-{name}": figure for name, figure in strategy_figures(ours, found.currency).items()}
        return {"table-5-efficiency": plot_efficiency(published), "sessf-mey": plot_mey_effort(found)} | drawn

    sections = [_scores(published), _long_run(found), _claims(published.set_index("case"), ours.set_index("case"))]
    return Reproduction(CITATION, sections, figures)


def _scores(published: pd.DataFrame) -> Section:
    pairs = zip(published["case"], published["efficiency"], strict=True)
    return Section(
        "Efficiency of the outcomes in Table 5",
        [within(case, SCORES.get(case, 1.0), score, 1e-4, 4) for case, score in pairs],
        "The paper prints no scores, so these are from a separate solution of Eq. 16, and agree if within 0.0001. Its "
        "text ranks S3-S6 lowest, which its Table 5 and Eq. 16 do not give.",
        "Eq. 16",
    )


def _long_run(found: EconomicYield) -> Section:
    today, best = found.totals.iloc[0], found.totals.iloc[-1]
    checks = [
        Check("Profit at MEY (AU$ million a year)", 13.9, found.profit / 1e6, decimals=1),
        Check("Vessels in 2015", 123, today["vessels"], decimals=0),
        Check("Vessels at MEY", 61, best["vessels"], decimals=0),
    ]
    note = "Our stocks, metiers and synthetic fleet are not the paper's, so agreement is not to be expected."
    return Section("MEY of sessf", checks, " ".join([note, *found.notes]))


def _claims(published: pd.DataFrame, ours: pd.DataFrame) -> Section:
    def figures(table: pd.DataFrame) -> dict[str, float]:
        def ratio(outcome: str, case: str, other: str) -> float:
            values = table[outcome].to_dict()
            return values[case] / values[other] if values[other] else math.nan

        with_profit = table.loc[:, OUTCOMES].corr()["npv_profit"].to_dict()
        return {
            "NPV of profit, perfect over imperfect transfer (S1 / S2)": ratio("npv_profit", "S1", "S2"),
            "The same under the linear rule (S9 / S7)": ratio("npv_profit", "S9", "S7"),
            "NPV of profit, hockey stick over constant F (S3 / S2)": ratio("npv_profit", "S3", "S2"),
            "NPV of profit, proxy over MEY targets (S5 / S3)": ratio("npv_profit", "S5", "S3"),
            "NPV of discards, proxy over MEY targets (S5 / S3)": ratio("npv_discards", "S5", "S3"),
            "NPV of profit, quota on two species a gear over all (S11 / S2)": ratio("npv_profit", "S11", "S2"),
            "Correlation of profit with biomass gain": with_profit["biomass_gain"],
            "Correlation of profit with discards": with_profit["npv_discards"],
        }

    checks = [
        Check(what, paper, mine)
        for (what, paper), mine in zip(figures(published).items(), figures(ours).values(), strict=True)
    ]
    note = (
        "Twenty years of recursive vessels, with discards allowed and mean recruitment. The paper's parameters are in "
        "an appendix that was not available, so these come from another fishery and are not tuned to agree."
    )
    return Section("The twelve strategies on sessf", checks, note)
