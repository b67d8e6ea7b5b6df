"""The names that the codes in result tables stand for."""

import copy
import itertools
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
import pyarrow as pa

from ...agents.limits import limit_names
from ..building.fishery import Fishery
from ..inputs.checks import INVESTORS
from .pages import ROWS

_BY_QUOTA = ("market", "trades", "quota_left", "cover")  # tables whose `stock` column names a quota


class Labels:
    """Made once for a fishery, and shared by all its runs."""

    def __init__(self, fishery: Fishery) -> None:
        fleet = fishery.fleet
        self._names = {
            "stock": fishery.stock_names,
            "quota": fishery.quota_names,
            **_of_vessels(fleet.names),
            "fleet": [*fleet.fleet_names, "all"],
            "metier": fleet.metier_names,
            "limited_by": limit_names(fishery.quota_names),
            "sex": fishery.classes.sex.tolist(),
            "area": fishery.classes.area.tolist(),
        }
        self._dictionaries: dict[str, tuple[np.ndarray, pa.Array]] = {}
        self.floors = {name: code for code, name in reversed(list(enumerate(self._names["fleet"])))}

        cells = self.aged_cells = np.flatnonzero(~np.isnan(fishery.classes.age))
        rows = self.ages = np.zeros(len(cells), ROWS["ages"])  # a year's, but for their figures
        rows["stock"] = fishery.biology.stocks["end_cell"].searchsorted(cells, side="right")
        rows["sex"], rows["area"], rows["age"] = cells, cells, fishery.classes.age[cells]

    def with_vessels(self, names: list[str]) -> "Labels":
        """Return the labels of a run that may have added vessels."""
        if len(names) == len(self._names["vessel"]):
            return self
        labels = copy.copy(self)
        labels._names = self._names | _of_vessels(names)
        places, sellers = np.arange(len(names) + 1), pa.array(labels._names["seller"], pa.string())  # all distinct
        labels._dictionaries = {kind: self._dictionary(kind) for kind in self._names}
        labels._dictionaries |= {"vessel": (places, sellers[:-1]), "seller": (places, sellers)}
        return labels

    def names(self, table: str, column: str) -> list[str]:
        """Return the names that a column's codes index; none if it holds numbers."""
        return self._names.get(_kind(table, column), [])

    def encode(self, table: str, column: str, values: np.ndarray) -> np.ndarray | pa.Array:
        """Return a column of codes as an Arrow dictionary of distinct names, and any other as it is."""
        if not (names := self.names(table, column)):
            return values
        distinct, dictionary = self._dictionary(_kind(table, column))
        codes = values if len(dictionary) == len(names) else distinct[values]
        return pa.DictionaryArray.from_arrays(codes, dictionary, safe=False)

    def _dictionary(self, kind: str) -> tuple[np.ndarray, pa.Array]:
        if kind not in self._dictionaries:
            self._dictionaries[kind] = as_dictionary(self._names[kind])
        return self._dictionaries[kind]


def as_dictionary(names: Sequence[str]) -> tuple[np.ndarray, pa.Array]:
    """Return the place of each name among the distinct ones, and those."""
    places = dict(zip(dict.fromkeys(names), itertools.count()))
    return np.fromiter(map(places.__getitem__, names), np.int32, len(names)), pa.array(list(places), pa.string())


def _kind(table: str, column: str) -> str:
    """Return the list of names that a column uses."""
    return "quota" if column == "stock" and table in _BY_QUOTA else "vessel" if column == "buyer" else column


def _of_vessels(names: list[str]) -> dict[str, list[str]]:
    return {"vessel": names, "seller": [*names, INVESTORS]}


_LABELS: WeakKeyDictionary[Fishery, Labels] = WeakKeyDictionary()


def labels_of(fishery: Fishery) -> Labels:
    if fishery not in _LABELS:
        _LABELS[fishery] = Labels(fishery)
    return _LABELS[fishery]


def plain(table: pa.Table) -> pa.Table:
    """Return the table with its names spelt out in every row."""
    return table.cast(pa.schema([(f.name, pa.string() if is_text(f.type) else f.type) for f in table.schema]))


def is_text(kind: pa.DataType) -> bool:
    return pa.types.is_dictionary(kind) or pa.types.is_string(kind) or pa.types.is_large_string(kind)
