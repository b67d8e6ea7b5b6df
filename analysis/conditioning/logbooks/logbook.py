"""Reading a logbook, long or EFLALO, and accounting for every row that can't be used."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError
from ....scenarios.tables import UNSTATED, ReadOptions, Source
from .catches import fill_values, is_wide, long_catches, read_prices, wide_catches
from .columns import Columns, read_columns
from .effort import EFFORT_HEADINGS, PER_DAY, check_effort_unit, days_fished, effort_by_row, trip_dates

HEADINGS = {
    "vessel": ("ve_ref", "vessel_id", "boat"),
    "haul": ("le_id", "haul_id", "shot", "event"),
    "date": ("le_cdat", "ft_ldat"),
    "gear": ("le_gear",),
    "species": (),
    "weight_kg": ("kg", "landings_kg", "landed_kg", "catch_kg", "weight"),
    "landings": ("tonnes", "landings_t", "weight_t"),
    "value": ("value_eur", "euro", "revenue"),
    "effort": ("le_eff", "days"),
    "trip": ("ft_ref", "trip_id"),
    "year": (),
    "depth": ("le_depth", "depth_m"),
    "zone": (),
    "metier": ("le_met", "le_met_level6"),
    "fleet": ("ve_flt",),
} | EFFORT_HEADINGS


@dataclass
class Logbook:
    """Hauls, with effort in days, and their catches, in tonnes and money. `catches.haul` is a row of `hauls`.

    `set_aside` has the line and reason of each row that wasn't used, and `notes` says what was filled in.
    """

    hauls: pd.DataFrame
    catches: pd.DataFrame
    set_aside: pd.DataFrame
    notes: list[str]

    @property
    def reasons(self) -> dict[str, int]:
        """The number of rows set aside for each reason."""
        return {str(reason): count for reason, count in self.set_aside["reason"].value_counts().items()}


def read_logbook(
    path: Source,
    *,
    columns: Mapping[str, str] | None = None,
    prices: Source | None = None,
    effort_unit: str | None = None,
    options: ReadOptions = UNSTATED,
) -> Logbook:
    """Read a logbook from a file or a DataFrame.

    `columns` gives headings that aren't the usual ones, such as {"vessel": "BOAT_NAME"}. Effort is in `effort_unit`,
    or else in the unit that each row states, or else in days.
    """
    check_effort_unit(effort_unit, [*PER_DAY, "dates"])
    price_list = read_prices(prices, options)
    notes: list[str] = []
    source = read_columns(path, "logbook", HEADINGS, columns or {}, options)
    name, wide = source.table.source, is_wide(source)
    source.require("vessel", "date or year", *([] if wide else ["haul or date"]))
    rows = _rows(source)
    rows = rows.assign(**effort_by_row(source, effort_unit, notes))
    catches = wide_catches(source, notes) if wide else long_catches(source, notes)
    source.problems.raise_any()
    event = _events(rows)
    faults = _faults(source, rows, catches, event, wide)
    del source  # Its text is most of the memory in use.

    usable = ~np.logical_or.reduce(list(faults.values()))
    catches = catches[usable[catches["row"]]].reset_index(drop=True)
    fill_values(catches, rows["year"].to_numpy()[catches["row"]], price_list, notes)
    haul = np.arange(len(rows)) if wide else event
    worth = np.bincount(haul[catches["row"]], catches["value"], len(rows))
    faults["nothing of value landed"] = worth[haul] <= 0
    reasons = np.select(list(faults.values()), list(range(len(faults))), -1)
    kept = reasons < 0
    reason = pd.Categorical.from_codes(reasons[~kept], pd.Index(list(faults))).remove_unused_categories()
    set_aside = pd.DataFrame({"line": rows["line"].to_numpy()[~kept], "reason": reason})
    if not kept.any():
        why = [f"Rows set aside ({reason}): {count:,}." for reason, count in set_aside["reason"].value_counts().items()]
        raise InputError(f"{name}: no haul can be used.", *why, *notes)
    if wide and "haul" in rows and (shared := rows["haul"][kept].duplicated().sum()):
        notes.append(f"Rows that repeat an id but differ otherwise, kept as hauls of their own: {shared:,}.")

    hauls, catches = _by_haul(rows, catches, haul, kept, notes)
    hauls["effort"] = days_fished(hauls, notes)
    return Logbook(hauls.drop(columns=["date", "departure", "trip_days"], errors="ignore"), catches, set_aside, notes)


def _rows(source: Columns) -> pd.DataFrame:
    """Return what each row says about its haul."""
    rows = pd.DataFrame({"line": source.table.lines.astype(np.int32)})
    for role in ("vessel", "trip", "haul", "gear", "zone", "metier", "fleet"):
        if role in source:
            rows[role] = source.names(role)
    if "gear" not in source:
        rows["gear"] = pd.Series("all", rows.index, dtype="category")
    if "date" in source:
        rows["date"] = source.table.dates(source.found["date"], source.problems, trip_dates(source))
    rows["year"] = (rows["date"].dt.year if "date" in source else source.years()).astype(np.float32)
    if "depth" in source:
        # Charts give depths as negative heights.
        rows["depth"] = np.abs(source.numbers("depth"))
    return rows


def _events(rows: pd.DataFrame) -> np.ndarray:
    """Number the fishing events. An id alone won't do, since many logbooks restart theirs with each trip."""
    event = np.zeros(len(rows), dtype=np.int64)
    for key in ("vessel", "trip", "haul", "date", "year", "gear", "zone", "metier"):
        if key in rows:
            event, _ = pd.factorize(event * (len(rows) + 1) + pd.factorize(rows[key])[0] + 1)
    return event


def _faults(
    source: Columns, rows: pd.DataFrame, catches: pd.DataFrame, event: np.ndarray, wide: bool
) -> dict[str, np.ndarray]:
    """Return the rows that each reason sets aside. The first reason that applies is the one reported."""

    def marked(chosen: pd.Series | np.ndarray) -> np.ndarray:
        return np.bincount(chosen, minlength=len(rows)) > 0

    faults = {f"no {key}": (rows[key] == "").to_numpy() for key in ("vessel", "gear")}
    faults["no date"] = rows["year"].isna().to_numpy()
    faults["no species"] = marked(catches["row"][catches["species"] == ""])
    faults["negative weight or value"] = marked(catches["row"][(catches["landings"] < 0) | (catches["value"] < 0)])
    # Without ids, two rows alike may well be two hauls.
    if "haul" in rows:
        key = event if wide else event * len(catches["species"].cat.categories) + catches["species"].cat.codes
        suspects = np.flatnonzero(pd.Index(key).duplicated(keep=False))
        faults["exact copy of an earlier row"] = marked(source.table.repeats(suspects))
    return faults


def _by_haul(
    rows: pd.DataFrame, catches: pd.DataFrame, haul: np.ndarray, kept: np.ndarray, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    numbers, first, index = np.unique(haul[kept], return_index=True, return_inverse=True)
    hauls = rows.iloc[np.flatnonzero(kept)[first]].reset_index(drop=True).astype({"year": np.int16})
    for column in ("effort", "depth"):
        if column in rows:
            values = pd.Series(rows[column].to_numpy()[kept]).groupby(index)
            hauls[column] = values.max()
            if differing := (values.min() < hauls[column]).sum():
                notes.append(f"Hauls whose rows differ in {column}, given the largest: {differing:,}.")
    catches = catches[kept[catches["row"]] & ((catches["landings"] > 0) | (catches["value"] > 0))]
    catches.insert(0, "haul", np.searchsorted(numbers, haul[catches.pop("row")]).astype(np.int32))
    return _without_unused(hauls), _without_unused(catches.reset_index(drop=True))


def _without_unused(frame: pd.DataFrame) -> pd.DataFrame:
    names = frame.select_dtypes("category")
    return frame.assign(**{str(name): column.cat.remove_unused_categories() for name, column in names.items()})
