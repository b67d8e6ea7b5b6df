"""Costs from the fleet-segment table of the EU's Annual Economic Report (AER), as shares of income from landings."""

import re

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, Problems
from ....scenarios.tables import Table, fold
from ..logbooks.catches import listed
from .standards import CONFIDENTIAL, UNKNOWN

_SEGMENT = ("country_code", "country_name", "fishing_tech", "vessel_length", "fs_name")
HEADINGS = (*_SEGMENT, "year", "variable_code", "variable_name", "value")
# Each variable's code, then its names in recent and in older reports. Rent for quota is left to the model.
_VARIABLES = {
    "income": [("totlandginc", "Gross value of landings", "Income from landings")],
    "variable_cost": [("totenercost", "Energy costs"), ("totvarcost", "Other variable costs")],
    "crew_share": [
        ("totcrewwage", "Personnel costs", "Wages and salaries of crew"),
        ("totunpaidlab", "Value of unpaid labour", "Unpaid labour value"),
    ],
    "fixed_cost": [("totrepcost", "Repair & maintenance costs"), ("totnovarcost", "Other non-variable costs")],
    "capital_cost": [("totdepcost", "Consumption of fixed capital", "Annual depreciation costs")],
}
_COST_OF = {fold(name): cost for cost, variables in _VARIABLES.items() for names in variables for name in names}
# The report has ISO 3166's three letters, and RDBES its two, which are the first two of them but for these.
_TWO_LETTERS = {"dnk": "dk", "est": "ee", "irl": "ie", "mlt": "mt", "pol": "pl", "prt": "pt", "svn": "si", "swe": "se"}
# A name with one of these that the table lacks must not take the costs of its country's other segments.
_CODES = {
    "fishing_tech": r" (dfn|drb|dts|fpo|hok|mgo|mgp|pg|pgo|pgp|pmp|ps|tbb|tm) ",
    "vessel_length": r" vl\d\d(\d\d|xx) ",
}


def is_economic_report(table: Table) -> bool:
    return "value" in table.columns and not {"variable_code", "variable_name"}.isdisjoint(table.columns)


def cost_shares(table: Table, vessels: pd.DataFrame, year: int | None, notes: list[str]) -> pd.DataFrame:
    """Return each vessel's costs as shares of revenue, pooled over the segments that its name and fleet point to."""
    segments = _segments(table, year)
    shares, unmatched, abroad, years = {}, [], [], set()
    for vessel, fleet in vessels[["vessel", "fleet"]].drop_duplicates().to_numpy():
        own, by = _named_in(_words(f"{vessel} {fleet}"), segments)
        if own.empty:
            unmatched.append(vessel)
            continue
        if (
            not by & {"country_code", "country_name", "fs_name"}
            and len(own.filter(like="country_").drop_duplicates()) > 1
        ):
            abroad.append(vessel)
        years |= set(own["year"].dropna())
        costs = own.reindex(columns=list(_VARIABLES)[1:])
        shares[vessel] = costs.sum(min_count=1) / costs.notna().mul(own["income"], axis=0).sum()
    if not shares:
        raise InputError(
            f"{table.source}: no vessel or fleet is named after one of its segments. A name needs a country, fishing "
            'technique or length class as the table spells it, such as "DNK DTS VL1824".'
        )
    when = f" for {listed([f'{year:g}' for year in sorted(years)])}" if years else ""
    notes.append(f"Costs are the shares of income from landings in {table.source}{when}, by fleet segment.")
    if abroad:
        notes.append(f"Vessels given the mean costs of several countries' segments: {listed(abroad)}.")
    if unmatched:
        notes.append(f"Vessels that match no segment of {table.source}: {listed(unmatched)}.")
    found = pd.DataFrame(shares).T
    return found.assign(crew_share=found["crew_share"].where(found["crew_share"] < 1))


def _segments(table: Table, year: int | None) -> pd.DataFrame:
    """Return each segment's income and costs, in the year nearest to `year` for which it has both."""
    problems, keys = Problems(), [key for key in _SEGMENT if key in table.columns]
    if not keys:
        table.require("fishing_tech", "vessel_length")
    codes, variables = table.coded("variable_code" if "variable_code" in table.columns else "variable_name")
    rows = pd.DataFrame({key: table.names(key) for key in keys}).assign(
        cost=np.array([_COST_OF.get(fold(name)) for name in variables], dtype=object)[codes],
        value=table.numbers("value", problems, (*UNKNOWN, *CONFIDENTIAL)),
        year=table.numbers("year", problems) if "year" in table.columns else np.nan,
    )
    problems.raise_any()
    rows = rows.loc[rows["cost"].notna() & (rows["value"] >= 0)]
    sums = (
        rows.groupby([*keys, "year", "cost"], dropna=False)["value"].sum().unstack().reindex(columns=list(_VARIABLES))
    )
    sums = sums.loc[(sums["income"] > 0) & (sums.count(axis=1) > 1)].reset_index()
    if sums.empty:
        raise InputError(f"{table.source}: no segment has both costs and income from landings (totlandginc).")
    distance = (sums["year"] - (year or sums["year"].max())).abs()
    return sums.iloc[np.lexsort((-sums["year"], distance))].drop_duplicates(keys)


def _named_in(name: str, segments: pd.DataFrame) -> tuple[pd.DataFrame, set[str]]:
    """Return the segments that agree with all that a name says, and the columns of which it says something."""
    chosen, by = pd.Series(True, segments.index), set()
    for key in segments.columns.intersection(list(_SEGMENT)):
        spellings = {label: [_words(label)] for label in segments[key].unique() if label}
        if key == "country_code":
            for label, own in spellings.items():
                own.append(_words(_TWO_LETTERS.get(label.lower()) or label[:2]))
        named = [label for label, own in spellings.items() if any(words in name for words in own)]
        if named or (key in _CODES and re.search(_CODES[key], name)):
            chosen &= segments[key].isin(named)
            by.add(key)
    return segments.loc[chosen & bool(by)], by


def _words(name: str) -> str:
    return f" {' '.join(re.findall(r'[a-z0-9]+', name.lower()))} "
