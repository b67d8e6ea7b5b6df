"""Which cells an override's key addresses.

A key is the table, the row's names in the order of the schema's keys, and the column. `*` stands for any name, a fleet
for its vessels, and names left off the end for any.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError, suggest
from ..tables import fold
from .cells import Frames, empty_frame, is_blank
from .schema import SCHEMAS, VESSELS, Column, Schema

MOST_PARTS = 12  # of one name, between its dots
_GROWING = ("catch_rates", "holdings", "sector_prices", "flexibilities", "metiers")  # A missing row may be set.
_FLEET, _NAME = 1, 2  # how exactly each tells a row


class Address(NamedTuple):
    schema: Schema
    parts: list[str]  # between the dots, which a name may itself hold
    column: Column


class Match(NamedTuple):
    rows: np.ndarray  # (row,): whether it is addressed
    exactness: int


def read_address(key: str, where: str) -> Address:
    table, *parts, name = key.split(".") if "." in key else (key, "")
    schema = SCHEMAS[table]
    columns = {name: column for name, column in schema.columns.items() if name not in schema.keys}
    if not parts or len(parts) > MOST_PARTS * len(schema.keys):
        raise InputError(f"{where}: name a row and a column, as in {table}.{'.'.join(schema.keys).upper()}.COLUMN.")
    if name not in columns:
        raise InputError(f'{where}: {table}.csv has no column "{name}" to set.{suggest(name, columns)}')
    return Address(schema, parts, columns[name])


class Finder:
    """Finds the rows of `frames` by their names. A fleet is as the first of `vessel_tables` to know it has it."""

    def __init__(self, frames: Frames, *vessel_tables: pd.DataFrame) -> None:
        self._frames, self._vessel_tables = frames, vessel_tables
        self._indexes: dict[tuple[str, str], dict[str, tuple[list[int], int]]] = {}

    def find(self, address: Address) -> Match | None:
        everything = Match(np.ones(len(self._frames[address.schema.name]), bool), 0)
        return self._narrow(everything, address.schema, address.schema.keys, address.parts)

    def _narrow(self, match: Match, schema: Schema, keys: tuple[str, ...], parts: list[str]) -> Match | None:
        if not match.rows.any():
            return None
        if not parts or not keys:
            return None if parts else match
        for cut in range(1, len(parts) + 1):
            name, narrower = ".".join(parts[:cut]), match
            if name != "*":
                if (found := self._index(schema, keys[0]).get(fold(name))) is None:
                    continue
                named = np.zeros_like(match.rows)
                named[found[0]] = True
                narrower = Match(match.rows & named, match.exactness + found[1])
            if result := self._narrow(narrower, schema, keys[1:], parts[cut:]):
                return result
        return None

    def _index(self, schema: Schema, key: str) -> dict[str, tuple[list[int], int]]:
        """Return the rows that each folded name stands for, and how exactly."""
        if (schema.name, key) not in self._indexes:
            rows = defaultdict(list)
            for name, places in self._frames[schema.name].groupby(key).indices.items():
                for spelling in (f"{name:g}", f"{name:.1f}") if key == "age" else (str(name),):
                    rows[fold(spelling)] += list(places)
            index = {name: (places, _NAME) for name, places in rows.items()}
            if key == "vessel":
                for fleet, members in self._fleets().items():
                    index[fleet] = [row for vessel in members for row in rows.get(vessel, [])], _FLEET
            self._indexes[schema.name, key] = index
        return self._indexes[schema.name, key]

    def _fleets(self) -> dict[str, list[str]]:
        """Return the vessels of each fleet that no vessel shares its name with."""
        fleets: dict[str, list[str]] = {}
        for table in self._vessel_tables:
            own, vessels = defaultdict(list), [fold(name) for name in table["vessel"]]
            names = np.where(is_blank(table["fleet"]), str(VESSELS.columns["fleet"].default), table["fleet"])
            for vessel, fleet in zip(vessels, names, strict=True):
                own[fold(fleet)].append(vessel)
            fleets = {fleet: own[fleet] for fleet in own.keys() - set(vessels)} | fleets
        return fleets


def new_row(address: Address, where: str) -> pd.DataFrame | None:
    """Return a row for the names, if the table may gain one. Whether they all exist is checked with the rest."""
    schema, names, _ = address
    keys = [key for key in schema.keys if schema.columns[key].required]
    if schema.name not in _GROWING or len(names) != len(keys) or "*" in names:
        return None
    row = empty_frame(schema, 1, where)
    for key, name in zip(keys, names, strict=True):
        row.loc[0, key] = name
    return row


def no_such_row(frames: Frames, address: Address, where: str) -> str:
    schema, names, _ = address
    name, known = ".".join(names), frames[schema.name][list(schema.keys[: len(names)])].astype(str)
    spelt = dict.fromkeys(".".join(row) for row in known.itertuples(index=False))
    return f'{where}: no {" and ".join(known.columns)} "{name}" in {schema.name}.csv.{suggest(name, spelt)}'
