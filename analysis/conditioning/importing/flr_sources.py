"""FLR stocks as rows of slot, age, year and data: from FLStock objects in an R file, or from FLR's long table."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, Problems
from ....scenarios.tables import ReadOptions, Source, Table, fold, read_table
from ....scenarios.tables.r_data import RValue, is_r_data, r_objects

_NAMES = ("stock", "cname", "name")
_DIMENSIONS = ("age", "year", "unit", "season", "area", "iter")
_LIMITS = ("plusgroup", "minfbar", "maxfbar")


@dataclass
class FlrRows:
    """`rows` has stock, slot, FLR's dimensions, data, units and `where` it came from. `ranges` is by folded name."""

    source: str
    rows: pd.DataFrame
    ranges: dict[str, dict[str, float]]


def read_stocks(source: Source, name: str, ranges: Source | None, options: ReadOptions) -> FlrRows:
    """Read every stock in `source`. One that has no name of its own is called `name`."""
    found = None
    if isinstance(source, str | Path) and is_r_data(Path(source)):
        found = _from_objects(Path(source), name, options)
    found = found or _from_table(source, name, options)
    if ranges is not None:
        found.ranges |= _read_ranges(ranges, name, options)
    return found


def _from_objects(path: Path, name: str, options: ReadOptions) -> FlrRows | None:
    """Return a file's FLStocks, or None if it has a data frame instead."""
    with r_objects(path, options) as objects:
        stocks = {label: one for label, one in objects if {"stock.n", "harvest", "range"} <= one.attributes.keys()}
        classes = sorted({kind for _, one in objects for kind in one.labels("class")})
        if not stocks and "data.frame" in classes:
            return None
        if not stocks:
            held = f", only objects of class {', '.join(classes[:6])}" if classes else ""
            raise InputError(f"{path.name}: it holds no FLStock{held}. In R, save one with saveRDS(stock, file).")
        ends = [label.rpartition("$")[2] for label in stocks]
        parts, ranges = [], {}
        for (label, stock), end in zip(stocks.items(), ends, strict=True):
            if end.isdigit():  # A member of a list with no names
                end = next(filter(None, stock.labels("name")), end)
            own = name if len(stocks) == 1 else end if ends.count(end) <= 1 and fold(end) not in ranges else label
            slots = {slot: quant for slot, quant in stock.attributes.items() if len(quant.labels("dim")) == 6}
            parts += [_quant(quant).assign(stock=own, slot=slot) for slot, quant in slots.items()]
            limits = dict(zip(stock.attributes["range"].labels("names"), stock.labels("range"), strict=True))
            ranges[fold(own)] = {limit: np.nan if pd.isna(value := limits.get(limit)) else value for limit in _LIMITS}
        return FlrRows(path.name, pd.concat(parts, ignore_index=True).assign(where=path.name), ranges)


def _quant(quant: RValue) -> pd.DataFrame:
    """Return an FLQuant's rows. Of many iterations, two are enough to show that it cannot be imported."""
    labels = [list(names.vector()) for _, names in quant.attributes["dimnames"].members()]
    values = pd.Series(quant.vector()).to_numpy(float, na_value=np.nan).reshape(quant.labels("dim"), order="F")
    index = pd.MultiIndex.from_product([*labels[:-1], labels[-1][:2]], names=_DIMENSIONS)
    rows = index.to_frame(index=False).assign(data=values[..., :2].ravel())
    return rows.assign(
        year=pd.to_numeric(rows["year"], errors="coerce"), units=next(iter(quant.labels("units")), "") or ""
    )


def _from_table(source: Source, name: str, options: ReadOptions) -> FlrRows:
    table = read_table(source, ("slot", "age", "year", "data", "units", *_NAMES), options=options, name="assessment")
    table.require("slot", "age", "year", "data")
    problems = Problems()
    texts = ("slot", "age", "unit", "season", "area", "iter", "units")
    rows = pd.DataFrame(
        {column: table.names(column) if column in table.columns else "" for column in texts}
        | {column: table.numbers(column, problems) for column in ("year", "data")}
        | {"stock": _stock_names(table, name), "where": [table.where(row) for row in range(len(table))]}
    )
    problems.raise_any()
    return FlrRows(table.source, rows.assign(slot=rows["slot"].astype(str).str.lower().str.replace("_", ".")), {})


def _stock_names(table: Table, otherwise: str) -> Iterable[str]:
    column = next((column for column in _NAMES if column in table.columns), None)
    return np.asarray(table.categories(column)) if column else [otherwise] * len(table)


def _read_ranges(source: Source, name: str, options: ReadOptions) -> dict[str, dict[str, float]]:
    table, problems = read_table(source, (*_LIMITS, *_NAMES), options=options, name="ranges"), Problems()
    table.require(*_LIMITS)
    columns = {column: table.numbers(column, problems) for column in _LIMITS}
    problems.raise_any()
    stocks = enumerate(_stock_names(table, name))
    return {fold(stock): {column: values[row] for column, values in columns.items()} for row, stock in stocks}
