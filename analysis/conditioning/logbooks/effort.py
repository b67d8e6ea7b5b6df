"""A logbook's days at sea: from its effort in whatever unit, from its trips' dates, or from its hauls' dates."""

import re

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, Problems, suggest
from ....scenarios.tables.dates import read_time
from .catches import listed
from .columns import Columns

PER_DAY = {"days": 1, "hours": 24, "minutes": 1440}
EFFORT_HEADINGS = {
    "effort_unit": ("le_unit",),
    "kw": ("ve_kw",),
    "tonnage": ("ve_ton",),
    "departure_date": ("ft_ddat", "ft_ddatim"),
    "departure_time": ("ft_dtime",),
    "landing_date": ("ft_ldat", "ft_ldatim"),
    "landing_time": ("ft_ltime",),
}
_UNIT = re.compile(r"(kw|gt)?(?:fishing)?(?:(d|das|days?)|(h|hrs?|hours?)|(mins?|minutes?))(?:atsea|fished)?")
_SIZES = {"kw": "kw", "gt": "tonnage"}
_DAYS_IN_A_YEAR = 366
_AGREEMENT = 0.25


def check_effort_unit(unit: str | None, known: list[str]) -> None:
    if unit is not None and unit not in known:
        raise InputError(f'There is no effort unit "{unit}".{suggest(unit, known)}')


def trip_dates(source: Columns) -> list[str]:
    return [source.found[role] for role in ("departure_date", "landing_date") if role in source]


def effort_by_row(source: Columns, unit: str | None, notes: list[str]) -> dict[str, np.ndarray]:
    """Return each row's `effort` in days, and its trip's `departure` and `trip_days` if the logbook dates its trips."""
    effort = source.numbers("effort")
    # LE_UNIT says nothing of a column that the user has put in place of LE_EFF.
    described = source.found.get("effort") == "le_eff" or source.found.get("effort_unit") != "le_unit"
    if unit is None and "effort_unit" in source and "effort" in source and described:
        effort = _in_days(source, effort, notes)
    else:
        effort = effort / PER_DAY.get(unit or "days", np.nan)
    columns = {"effort": np.where(effort > 0, effort, np.nan)}
    return columns | (_trips(source, notes) if len(trip_dates(source)) == 2 else {})


def _in_days(source: Columns, effort: np.ndarray, notes: list[str]) -> np.ndarray:
    codes, units = source.table.coded(source.found["effort_unit"])
    stated = np.array([unit.lower() not in ("", "na") for unit in units], dtype=bool)
    if not stated.any():
        return effort
    days, read, unread = np.full(len(effort), np.nan), [], []
    for code, unit in enumerate(units[:1000]):
        rows = (codes == code) & (effort > 0)
        if found := _UNIT.fullmatch(re.sub(r"[^a-z]", "", unit.lower())):
            size = _sizes(source, _SIZES[found[1]])[rows] if found[1] else 1.0
            per_day = next(count for count, given in zip(PER_DAY.values(), found.groups()[1:], strict=True) if given)
            days[rows] = effort[rows] / per_day / np.where(size > 0, size, np.nan)
        if np.isfinite(days[rows]).any():
            read.append(unit)
        if np.isnan(days[rows]).any():
            unread.append(unit if stated[code] else "no unit")
    if read:
        notes.append(f"Effort in {listed(read)} was turned into days.")
    if unread:
        notes.append(
            f"Rows whose effort ({listed(unread)}) gives no days, for want of a known unit or of the vessel's power "
            f"or tonnage: {np.count_nonzero((effort > 0) & np.isnan(days)):,}."
        )
    return days


def _sizes(source: Columns, role: str) -> np.ndarray:
    """A power or tonnage that is no number counts as missing, since the trip's dates may serve instead."""
    return source.table.numbers(source.found[role], Problems()) if role in source else np.zeros(len(source.table))


def _trips(source: Columns, notes: list[str]) -> dict[str, np.ndarray]:
    """A trip lasts from departure to landing. Without times of day, it lasts a day at least."""
    dated = [*trip_dates(source), *([source.found["date"]] if "date" in source else [])]
    faults, days, times = Problems(), [], []
    for end in ("departure", "landing"):
        column = source.found[f"{end}_date"]
        days.append(source.table.dates(column, faults, dated))
        codes, texts = source.table.coded(source.found.get(f"{end}_time", column))
        times.append(np.array([read_time(text) for text in texts])[codes])
    whole_days = (days[1] - days[0]) / np.timedelta64(1, "D")
    timed = whole_days + times[1] - times[0]
    length = np.where(np.isnan(timed) | (timed == 0), np.where(whole_days == 0, 1, whole_days), timed)
    possible = (length > 0) & (length <= _DAYS_IN_A_YEAR)
    if not possible.all():
        example = f" For one, {faults[0]}" if faults else ""
        notes.append(f"Rows whose trip's dates are missing or impossible: {(~possible).sum():,}.{example}")
    departure = (days[0] - np.datetime64(0, "D")) / np.timedelta64(1, "D") + np.nan_to_num(times[0])
    return {"departure": departure, "trip_days": np.where(possible, length, np.nan)}


def days_fished(hauls: pd.DataFrame, notes: list[str]) -> pd.Series:
    """Return each haul's days. Missing ones are filled in, so that their landings aren't lost to the catch rates."""
    days = _with_trips(hauls, notes) if "trip_days" in hauls else hauls["effort"]
    if days.isna().all() and "date" not in hauls:
        notes.append("With neither effort nor dates, each haul counts as a day.")
        return days.fillna(1.0)
    if days.isna().all():
        notes.append(
            "Effort is counted from the dates: a vessel's hauls of one date share a day. That leaves out days at sea "
            "with no haul."
        )
        return 1 / hauls.groupby(["vessel", "date"], observed=True)["line"].transform("size")
    if missing := days.isna().sum():
        notes.append(f"Hauls with no effort, given the median of their vessel and gear: {missing:,}.")
        for keys in (["vessel", "gear"], ["gear"]):
            days = days.fillna(days.groupby([hauls[key] for key in keys], observed=True).transform("median"))
        days = days.fillna(days.median())
    if (busiest := days.groupby([hauls["vessel"], hauls["year"]], observed=True).sum().max()) > _DAYS_IN_A_YEAR:
        notes.append(f"One vessel fishes {busiest:,.0f} days in a year. If effort isn't in days, give --effort-unit.")
    return days


def _with_trips(hauls: pd.DataFrame, notes: list[str]) -> pd.Series:
    """Give hauls with no effort an equal part of their trip, and hold the others' effort against their trips."""
    trips = hauls.groupby(["vessel", "departure", "trip_days"], observed=True, dropna=False)
    shared, stated = hauls["trip_days"] / trips["line"].transform("size"), hauls["effort"]
    if filled := (stated.isna() & shared.notna()).sum():
        notes.append(f"Hauls whose days are an equal part of their trip, from departure to landing: {filled:,}.")
    both = stated.notna() & shared.notna()
    if both.any() and abs((ratio := stated[both].sum() / shared[both].sum()) - 1) > _AGREEMENT:
        notes.append(
            f"The effort stated comes to {ratio:.0%} of the days at sea that the trips' dates give. To count those "
            "instead, give --effort-unit dates."
        )
    return stated.fillna(shared)
