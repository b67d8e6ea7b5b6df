"""The default inputs: what a scenario marks as assumed, and each behaviour that it can run."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from ...agents.behaviours.catalogue import BEHAVIOURS, behaviours_in
from ...agents.behaviours.fixed_mix import FixedMix
from ...scenarios.errors import InputError, InputWarning
from ...scenarios.inputs.schema import SCHEMAS, Column, Schema
from ...scenarios.inputs.settings import flatten, setting_fields
from ...scenarios.scenario import Scenario
from ..display.numerals import listed
from .ranges import Input

SPREAD = 0.2  # either way (assumed)

# No data say where these lie for a new fishery, so they get ranges of their own (assumed).
OF_BEHAVIOURS = {
    "behaviour.alpha": (0.0, 1.0),
    "behaviour.responsiveness": (0.1, 2.0),
    "behaviour.displacement": (0.0, 0.9),
    "behaviour.effort_change": (0.1, 0.3),
}
_MARK = re.compile(r"\bassumed\b", re.IGNORECASE)


def assumed_inputs(scenario: Scenario) -> tuple[list[Input], list[str]]:
    """Return the inputs, and notes on what is assumed but cannot be varied."""
    notes: list[str] = []
    inputs = [*_behaviours(scenario, notes), *(Input(key, (key,), *ends) for key, ends in OF_BEHAVIOURS.items())]
    marked = [note for note in scenario.settings.notes if _MARK.search(note)]
    keys = set(re.findall(r"\w+\.\w+", " ".join(marked)))
    inputs += _settings(scenario, keys, notes)
    for name, table in scenario.tables.items():
        inputs += _columns(SCHEMAS[name], table, keys, notes)
    if marked:
        notes.append("What the scenario's notes call assumed is varied only if they give its key or a row marks it.")
    return inputs, notes


def _behaviours(scenario: Scenario, notes: list[str]) -> Iterator[Input]:
    """A behaviour can be run if the scenario loads with it and it has no doubts. `fixed_mix` never trades."""
    own, able = scenario.settings.behaviour.model, []
    for kind in (kind for kind in BEHAVIOURS if kind is not FixedMix or kind.name == own):
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                setups = scenario.override({"behaviour.model": kind.name}).fishery.setups()
            reasons = kind.input_warnings(setups[kind]) if kind in setups and kind.name != own else []
        except InputError as error:
            reasons = [error.problems[0].partition(": ")[2] or error.problems[0]]
        notes += [f"`{kind.name}` is left out. {reason[0].upper()}{reason[1:]}" for reason in reasons[:1]]
        able += [kind.name] * (not reasons)
    stated = scenario.tables["vessels"].get("behaviour")
    if stated is not None and all(stated):
        kinds = [f"`{kind.name}`" for kind in behaviours_in(scenario.fishery.fleet)]
        notes[:] = [f"Vessels keep the behaviours that vessels.csv gives them: {listed(kinds)}."]
    elif len(able) > 1:
        yield Input("behaviour.model", ("behaviour.model",), choices=tuple(able))


def _settings(scenario: Scenario, named: set[str], notes: list[str]) -> Iterator[Input]:
    """A setting is marked by a note that names it, or by having a default that is assumed."""
    values, stated = (flatten(scenario.settings.model_dump(exclude_unset=only)) for only in (False, True))
    for key, field in setting_fields().items():
        is_marked = key in named or (key not in stated and _MARK.search(field.description or ""))
        if not is_marked or key in OF_BEHAVIOURS:
            continue
        if not isinstance(value := values[key], float) or value == 0.0:
            notes += [f"{key} is assumed, but no multiple of it means anything. Give it a range."] * (key in named)
            continue
        low, high = sorted(value * (1.0 + side * SPREAD) for side in (-1, 1))
        for bound in field.metadata:
            low = max(low, getattr(bound, "ge", low), min(getattr(bound, "gt", low - 1.0) + 1e-3, value))
            high = min(high, getattr(bound, "le", high), max(getattr(bound, "lt", high + 1.0) - 1e-3, value))
        yield Input(key, (key,), round(low, 9), round(high, 9))


def _columns(schema: Schema, table: pd.DataFrame, named: set[str], notes: list[str]) -> Iterator[Input]:
    """The marked cells of a column move together, as one multiple that keeps each within its bounds."""
    figures = [name for name, column in schema.columns.items() if column.kind == "number"]
    rows = defaultdict(list, {name: list(table.index) for name in figures if f"{schema.name}.{name}" in named})
    for note, alike in table.groupby("note") if "note" in table else ():
        for name in _marked_columns(str(note), figures, [name for name in figures if name in table]):
            rows[name] += list(alike.index)
    for name, marked in rows.items():
        cells = table[name].dropna() if name in table else pd.Series(dtype=float)
        cells, key = cells[cells != 0.0], f"{schema.name}.*.{name}"
        own = cells[cells.index.isin(marked)]
        if own.empty:
            notes.append(f"The assumed {name} in {schema.name}.csv is zero or empty. To vary it, give it a range.")
        elif len(own) == len(cells) and (len(own) == len(table) or not schema.columns[name].default):
            yield Input(key, (key,), *_multiples(schema.columns[name], own), is_multiple=True)
        else:
            keys = tuple(f"{schema.name}.{_address(schema, table, row)}.{name}" for row in own.index)
            label = keys[0] if len(keys) == 1 else f"{key} ({len(keys):,} assumed)"
            yield Input(label, keys, *_multiples(schema.columns[name], own), is_multiple=True)


def _marked_columns(note: str, figures: list[str], given: list[str]) -> list[str]:
    """Return the columns named in each part of a note that says assumed, or else in the part before, or else all."""
    spellings = {name: name for name in figures} | {"lease_price": "fixed_lease_price"}
    pattern = "|".join(name.replace("_", "[ _]") for name in sorted(spellings, key=len, reverse=True))
    marked, earlier = [], []
    for part in note.casefold().split(";"):
        found = re.findall(rf"\b(?:{pattern})\b", part.partition(":")[0])
        names = [name for text in found if (name := spellings[text.replace(" ", "_")]) in figures]
        if _MARK.search(part):
            marked += names or earlier or given
        earlier = names
    return marked


def _multiples(column: Column, cells: pd.Series) -> tuple[float, float]:
    limits = [bound / cells for bound in (column.least, column.most)]
    least, most = limits[0].where(cells > 0, limits[1]).max(), limits[1].where(cells > 0, limits[0]).min()
    return round(max(1.0 - SPREAD, min(least + 1e-4, 1.0)), 4), round(min(1.0 + SPREAD, max(most - 1e-4, 1.0)), 4)


def _address(schema: Schema, table: pd.DataFrame, row: int) -> str:
    return ".".join(str(table.at[row, key] if key in table else "") or "*" for key in schema.keys)
