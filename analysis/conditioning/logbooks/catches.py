"""What each row of a logbook landed, whether species run down the table or across it."""

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError
from ....scenarios.tables import ReadOptions, Source, fold
from .columns import Columns, read_columns

_WEIGHT, _VALUE = "le_kg_", "le_euro_"
_SUMS = ("tot", "total")


def is_wide(columns: Columns) -> bool:
    return "species" not in columns and any(name.startswith((_WEIGHT, _VALUE)) for name in columns.table.columns)


def long_catches(columns: Columns, notes: list[str]) -> pd.DataFrame:
    """Return row, species, landings (t) and value from a table with a row for each species of a haul."""
    columns.require("species", "weight_kg or landings or value")
    in_kg = "weight_kg" in columns and "landings" not in columns.stated
    if in_kg and columns.found["weight_kg"] == "weight" and "weight_kg" not in columns.stated:
        notes.append('The column "weight" was read as kilograms. If it holds tonnes, give --column landings=weight.')
    return pd.DataFrame(
        {
            "row": np.arange(len(columns.table), dtype=np.int32),
            "species": columns.names("species"),
            "landings": columns.numbers("weight_kg") / 1000 if in_kg else columns.numbers("landings"),
            "value": columns.numbers("value"),
        },
        copy=False,
    )


def wide_catches(columns: Columns, notes: list[str]) -> pd.DataFrame:
    """Return the same from EFLALO's LE_KG_<species> and LE_EURO_<species> columns, leaving out the zeros."""
    table = columns.table
    headed = (name.split("_", 2)[2] for name in table.columns if name.startswith((_WEIGHT, _VALUE)))
    codes = sorted(set(headed))
    if sums := [code for code in codes if code in _SUMS]:
        notes.append(f"The columns for {', '.join(sums).upper()} are totals, not a species, and were left out.")
    codes = [code for code in codes if code not in _SUMS]
    if not codes:
        raise InputError(f"{table.at_header}: no LE_KG_<species> column.")
    parts = []
    for code in codes:
        weight, value = columns.amounts(_WEIGHT + code), columns.amounts(_VALUE + code)
        rows = np.flatnonzero((np.abs(weight) > 0) | (np.abs(value) > 0)).astype(np.int32)
        parts.append((rows, weight[rows] / 1000, value[rows]))
    counts = [len(rows) for rows, _, _ in parts]
    if empty := [code.upper() for code, count in zip(codes, counts, strict=True) if not count]:
        notes.append(f"Species with nothing but zeros were left out: {listed(empty)}.")
    species = pd.Categorical.from_codes(np.repeat(np.arange(len(codes)), counts), pd.Index(map(str.upper, codes)))
    row, landings, value = (np.concatenate(part) for part in zip(*parts, strict=True))
    return pd.DataFrame({"row": row, "species": species, "landings": landings, "value": value}, copy=False)


def read_prices(source: Source | None, options: ReadOptions) -> dict[tuple[str, float | None], float]:
    """Return prices per tonne by folded species and year. A row with no year serves for any."""
    if source is None:
        return {}
    columns = read_columns(source, "prices", {"species": ("stock",), "price": (), "year": ()}, {}, options)
    columns.table.require(*(columns.found.get(role, role) for role in ("species", "price")))
    prices: dict[tuple[str, float | None], float] = {}
    rows = zip(columns.names("species"), columns.years(), columns.numbers("price"), strict=True)
    for row, (species, year, price) in enumerate(rows):
        key = fold(species), None if np.isnan(year) else year
        if key in prices or not price >= 0:
            fault = "a second price" if key in prices else "a missing or negative price"
            columns.problems.append(f'{columns.table.where(row)}: {fault} for "{species}".')
        prices[key] = price
    columns.problems.raise_any()
    return prices


def fill_values(
    catches: pd.DataFrame, years: np.ndarray, prices: dict[tuple[str, float | None], float], notes: list[str]
) -> None:
    """Give landings that have no value one, from `prices` or else from the species' mean price."""
    landings, value = catches["landings"].to_numpy(), catches["value"].to_numpy(copy=True)
    species, names = catches["species"].cat.codes.to_numpy(), catches["species"].cat.categories
    priced, lacking = (landings > 0) & (value > 0), (landings > 0) & ~(value > 0)
    sold, weighed = (np.bincount(species[priced], amount[priced], len(names)) for amount in (value, landings))
    mean = np.divide(sold, weighed, out=np.zeros(len(names)), where=weighed > 0)
    distinct, year = np.unique(years[lacking], return_inverse=True)
    table = [
        [prices.get((key, when), prices.get((key, None), usual)) for when in distinct]
        for key, usual in zip(map(fold, names), mean, strict=True)
    ]
    if prices and not lacking.any():
        notes.append("Every landing has a value of its own, so the table of prices was not used.")
    if lacking.any():
        price = np.array(table)[species[lacking], year]
        value[lacking] = landings[lacking] * price
        if filled := np.count_nonzero(price):
            source = "the price given or else " if prices else ""
            notes.append(f"Landings with no value, valued at {source}the species' mean price: {filled:,}.")
        if unpriced := list(names[np.unique(species[lacking][price == 0])]):
            notes.append(f"The data hold no price for {listed(unpriced)}. Give --prices to value them.")
    if unweighed := np.count_nonzero((value > 0) & ~(landings > 0)):
        notes.append(f"Landings with a value but no weight, which add no tonnes: {unweighed:,}.")
    catches["value"], catches["landings"] = np.nan_to_num(value), np.nan_to_num(landings)


def listed(names: list[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
