"""Vessels and their activities: effort as observed, and costs as given or else assumed from revenue."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, Problems, suggest
from ....scenarios.tables import ReadOptions, Source, Table, fold, read_table
from .activity import ACTIVITY
from .economic_report import HEADINGS, cost_shares, is_economic_report

# Assumed shares of base-year revenue. They leave the owner 15%.
COST_RATIOS = {"variable_cost": 0.3, "crew_share": 0.3, "fixed_cost": 0.15, "capital_cost": 0.1}
_KEYS = ("fleet", "metier", "vessel")


def cost_ratios(stated: Mapping[str, float]) -> dict[str, float]:
    for name, share in stated.items():
        if name not in COST_RATIOS:
            raise InputError(f'--cost-ratio: there is no cost "{name}".{suggest(name, COST_RATIOS)}')
        if not 0 <= share < 1:
            raise InputError(f"--cost-ratio: {name} is {share:g}, but must be a share of revenue, such as 0.3.")
    return COST_RATIOS | dict(stated)


def activities(effort: pd.DataFrame, landings: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return fleet, vessel, metier, effort and revenue for each activity that landed something."""
    days = effort.groupby(ACTIVITY)["effort"].sum()
    table = landings.groupby(ACTIVITY, as_index=False)[["landings", "revenue"]].sum().join(days, on=ACTIVITY)
    known = table["effort"] > 0
    if not known.any():
        raise InputError("No vessel and metier has both effort and landings. Do the two tables name them alike?")
    if blank := effort["effort"].isna().sum():
        notes.append(f"Rows with no effort, counted as zero: {blank:,}.")
    if idle := np.count_nonzero(days > 0) - known.sum():
        lost = days.sum() - table["effort"].sum()
        notes.append(f"Pairs of vessel and metier that landed nothing, left out: {idle:,}, with {lost:,.0f} days.")
    if not known.all():
        sums = table.loc[known].groupby("metier")[["effort", "landings"]].sum()
        overall = sums["effort"].sum() / sums["landings"].sum()
        days_a_tonne = table["metier"].map(sums["effort"] / sums["landings"]).fillna(overall)
        table["effort"] = table["effort"].where(known, days_a_tonne * table["landings"])
        notes.append(
            "Pairs of vessel and metier with no effort, which is assumed from the metier's tonnes a day: "
            f"{(~known).sum():,}, with {table.loc[~known, 'landings'].sum():,.0f} t."
        )
    # A vessel that the sources put in two fleets stays with the one in which it fished most.
    members = pd.concat([effort, landings]).groupby(["vessel", "fleet"], as_index=False)[["effort"]].sum()
    fleet = members.sort_values(["effort", "fleet"]).groupby("vessel")["fleet"].last()
    return table.assign(fleet=table["vessel"].map(fleet), note=np.where(known, "", "effort assumed; "))


def with_costs(
    table: pd.DataFrame,
    source: Source | None,
    ratios: dict[str, float],
    year: int | None,
    options: ReadOptions,
    notes: list[str],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return vessels.csv and activity.csv. The `note` column marks each figure that was assumed."""
    revenue = table.groupby("vessel")["revenue"].transform("sum")
    bases = {"variable_cost": table["revenue"] / table["effort"], "crew_share": 1.0}
    given = pd.DataFrame(np.nan, table.index, pd.Index(ratios))
    if source is not None:
        stated = read_table(source, (*_KEYS, *COST_RATIOS, *HEADINGS), options=options, name="costs")
        if is_economic_report(stated):
            shares = cost_shares(stated, table, year, notes)
            given = pd.DataFrame(
                {name: table["vessel"].map(shares[name]) * bases.get(name, revenue) for name in ratios}
            )
        else:
            given = _given_costs(stated, table)
    costs = given.fillna(
        {name: pd.Series(share * bases.get(name, revenue), table.index) for name, share in ratios.items()}
    )
    lacking = given.isna()
    if assumed := [f"{name} {share:.0%}" for name, share in ratios.items() if lacking[name].any()]:
        notes.append(f"Costs that the data lack are assumed, as shares of base-year revenue: {', '.join(assumed)}.")

    def marks(names: list[str]) -> list[str]:
        rows = lacking[names].to_numpy()
        return [", ".join(np.array(names)[row]) + " assumed" if row.any() else "" for row in rows]

    yearly = [name for name in ratios if name != "variable_cost"]
    vessels = table[["vessel", "fleet"]].join(costs[yearly]).assign(note=marks(yearly)).drop_duplicates("vessel")
    note = (table["note"] + marks(["variable_cost"])).str.rstrip("; ")
    return vessels, table[[*ACTIVITY, "effort"]].assign(variable_cost=costs["variable_cost"], note=note)


def _given_costs(table: Table, activities: pd.DataFrame) -> pd.DataFrame:
    """Return each activity's costs from a table by fleet, metier or vessel. The more specific row prevails."""
    problems = Problems()
    for column in set(table.columns) - {*_KEYS, *COST_RATIOS, "note"}:
        hint = suggest(column, [*_KEYS, *COST_RATIOS])
        problems.append(f'{table.at_header}: no column "{column}" is known here.{hint}')
    keys = {key: table.names(key) for key in _KEYS if key in table.columns}
    folded = {key: activities[key].map(fold).to_numpy() for key in keys}
    values = {name: table.numbers(name, problems) for name in COST_RATIOS if name in table.columns}
    given = pd.DataFrame(np.nan, activities.index, pd.Index(COST_RATIOS))
    seen = set()
    for row in sorted(range(len(table)), key=lambda row: [bool(names[row]) for names in reversed(keys.values())]):
        stated = {key: fold(names[row]) for key, names in keys.items() if names[row]}
        chosen = np.logical_and.reduce([np.ones(len(activities), bool), *(folded[k] == v for k, v in stated.items())])
        if not chosen.any():
            key = next((key for key in stated if stated[key] not in folded[key]), next(iter(stated)))
            hint = suggest(keys[key][row], activities[key])
            problems.append(f"{table.where(row)}: no such {' and '.join(stated)} fished in the base year.{hint}")
        for name, column in values.items():
            if np.isnan(column[row]):
                continue
            if column[row] < 0 or (name == "crew_share" and column[row] >= 1):
                problems.append(f"{table.where(row)}: {name} is {column[row]:g}. Costs are money, and shares below 1.")
            elif "metier" in stated and name != "variable_cost":
                problems.append(f"{table.where(row)}: {name} belongs to a vessel. Give it on a row with no metier.")
            elif (name, *stated.items()) in seen:
                problems.append(f"{table.where(row)}: an earlier row gives this {name} already.")
            seen.add((name, *stated.items()))
            given.loc[chosen, name] = column[row]
    problems.raise_any()
    return given
