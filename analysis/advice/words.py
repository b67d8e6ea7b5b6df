"""The tables and sentences of the advice."""

import pandas as pd

from ..display.numerals import listed, money, money_unit
from ..display.sheets import Sheet, sheet_of
from .cases import MAX, MIN, PLAN, STANDING, STATUS_QUO, TRADE, case_of
from .numbers import AdviceNumbers

MEANINGS = {
    MIN: "stop at the first quota to run out",
    MAX: "stop at the last",
    STATUS_QUO: "fish base-year effort",
    PLAN: "change metiers to make the best of their own quota",
    TRADE: "do so, and lease quota",
}
OVERSHOT = 1.001  # uptake from which a TAC counts as exceeded


def caption(found: AdviceNumbers) -> str:
    return f"Mixed-fisheries scenarios for {found.year}"


def main_choke(found: AdviceNumbers) -> tuple[str, int]:
    """Return the quota that is most limiting for the most fleets, and how many they are."""
    counts = found.limits["most_limiting"].value_counts()
    return (str(counts.index[0]), int(counts.iloc[0])) if len(counts) else (found.restrictive[0], 0)


def shown_cases(found: AdviceNumbers) -> list[str]:
    """Of the quotas' own scenarios, only the main choke's is shown in full, as in ICES's advice."""
    return [MIN, MAX, STATUS_QUO, case_of(main_choke(found)[0]), PLAN, TRADE]


def sheets(found: AdviceNumbers) -> list[Sheet]:
    quotas, totals = found.quotas, found.totals.set_index("case")
    own = quotas.loc[quotas["case"] == STATUS_QUO].set_index("quota")
    catches = quotas.pivot(index="quota", columns="case", values="catch").reindex(own.index, columns=shown_cases(found))
    rows = [
        [f"{name}{'' if name in found.restrictive else ' *'}", *(f"{t:,.0f}" if t >= 100 else f"{t:.3g}" for t in row)]
        for name, row in zip(own.index, pd.concat([own["tac"], catches], axis=1).to_numpy(), strict=True)
    ]
    note = "The vessels' part of each TAC, and the catch that counts against it, whether landed or not."
    note += " * stops no fleet, bar in its own scenario." * (not own["restrictive"].all())
    size, unit = money_unit(totals["revenue"].max(), found.results.settings.currency)
    scenarios = pd.DataFrame(
        {
            "scenario": totals.index,
            "fleets": [MEANINGS.get(case, "stop at this quota") for case in totals.index],
            "effort": totals["effort"] / totals["effort"][STATUS_QUO],
            "revenue": totals["revenue"] / size,
            "over_TACs": totals["overshot"].round(),
            "left_of_TACs": totals["unused"].round(),
        }
    )
    scenarios = scenarios.loc[[*STANDING, *(case for case in totals.index if case not in STANDING)]]
    return [
        Sheet("Catch against each TAC (tonnes)", ["quota", "TAC", *catches.columns], rows, note),
        sheet_of(
            found.limits,
            "Each fleet's most and least limiting quota",
            "Min and max are its effort in those scenarios, as a share of status quo.",
            {MIN: ".0%", MAX: ".0%"},
        ),
        sheet_of(
            scenarios,
            f"The scenarios (share of status quo effort; {unit}; tonnes)",
            "Catch beyond a vessel's restrictive quotas is discarded and unsold, but no `other_revenue` is lost.",
            {"effort": ".0%"},
        ),
    ]


def findings(found: AdviceNumbers) -> list[str]:
    totals, currency = found.totals.set_index("case"), found.results.settings.currency
    (choke, choked), fleets = main_choke(found), len(found.limits)
    status_quo = found.quotas.loc[found.quotas["case"] == STATUS_QUO]
    over = status_quo.loc[status_quo["catch"] > OVERSHOT * status_quo["tac"]].sort_values("uptake", ascending=False)
    revenue = {case: money(totals["revenue"][case], currency) for case in (MIN, PLAN, TRADE)}
    return [
        *[f"{choke} is the most limiting quota for {choked} of {fleets} fleet{'s' * (fleets > 1)}."] * (choked > 0),
        f"Status quo effort overshoots {listed(over['quota'].tolist()) if len(over) else 'no TAC'}.",
        f"Within their quotas, fleets earn {revenue[MIN]} if each stops at its first choke, {revenue[PLAN]} if each "
        f"plans around it, and {revenue[TRADE]} if they trade too. The last two rest on `calibrated` vessels.",
    ]
