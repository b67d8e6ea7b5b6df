"""The units of an FLR stock: as stated, and as its own figures show them to be."""

import re

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError
from .assessment import baranov

UNSTATED = ("", "na", "nc")
_FISH = {
    "numbers": 1,
    "individuals": 1,
    "hundreds": 100,
    "thousand": 1e3,
    "thousands": 1e3,
    "millions": 1e6,
    "billions": 1e9,
}
_KILOGRAMS = {"g": 1e-3, "grams": 1e-3, "kg": 1, "kgs": 1, "t": 1e3, "tonnes": 1e3, "tons": 1e3}
_CLOSE, _APART = 0.005, 0.02


def in_thousands_and_kilograms(name: str, rows: pd.DataFrame) -> pd.Series:
    """Return the rows' data in those units. Where none is stated, they are taken to be so already."""
    data = rows["data"].to_numpy(copy=True)
    for members in rows.groupby(["slot", "units"]).indices.values():
        slot, unit, where = rows[["slot", "units", "where"]].iloc[members[0]]
        unit, start = unit.lower(), f"{where}: {slot} of {name}"
        if unit in UNSTATED:
            continue
        if slot == "harvest" and unit != "f":
            raise InputError(f'{start} is a harvest rate ("{unit}"), and only F can be imported. Leave it static.')
        if slot.endswith(".n"):
            if not (fish := _FISH.get(unit) or _power_of_ten(unit)):
                raise InputError(f'{start} is in "{unit}". Use a number of fish, such as 1, 1000, 1e+06 or 10^3.')
            data[members] *= fish / 1000
        elif slot.endswith(".wt"):
            if unit not in _KILOGRAMS:
                raise InputError(f'{start} is in "{unit}". Use one of: g, kg, t.')
            data[members] *= _KILOGRAMS[unit]
    return pd.Series(data, rows.index)


def _power_of_ten(unit: str) -> float | None:
    if power := re.fullmatch(r"(?:10\^|1e)\+?(\d\d?)", unit.replace(" ", "")):
        return 10.0 ** int(power[1])
    return float(unit) if re.fullmatch(r"10{0,12}", unit) else None


def is_unstated(rows: pd.DataFrame, *slots: str) -> bool:
    return bool(rows.loc[rows["slot"].isin(slots), "units"].str.lower().isin(UNSTATED).any())


def refuse_harvest_rates(start: str, slots: pd.DataFrame) -> None:
    """Refuse a `harvest` that gives the catch as a share of the stock, in January or at midyear, and not by Baranov."""
    numbers, natural, harvest = slots[["stock.n", "m", "harvest"]].to_numpy().T
    parts = slots.reindex(columns=["landings.n", "discards.n"]).sum(axis=1)
    caught = slots.get("catch.n", parts).fillna(parts).to_numpy()
    if not (fished := (caught > 0) & (harvest * numbers > 0) & (natural >= 0)).any():
        return

    def misfit(expected: np.ndarray) -> float:
        return float(np.abs(expected[fished] / caught[fished] - 1).max())

    as_rate = min(misfit(harvest * numbers), misfit(harvest * numbers * np.exp(-natural / 2)))
    if as_rate < _CLOSE and misfit(baranov(numbers, natural, harvest)) > _APART:
        raise InputError(
            f"{start} states no unit for harvest, but its catches show that it is a harvest rate, and only F can be "
            "imported. Leave it static."
        )


def refuse_single_fish(start: str, slots: pd.DataFrame, totals: pd.Series) -> None:
    """Refuse unstated units by which numbers times weights are a power of ten away from the stock's own totals."""
    for total in ("stock", "landings", "catch"):
        tonnes = slots.reindex(columns=[f"{total}.n", f"{total}.wt"]).prod(axis=1, min_count=2).sum()
        if tonnes > 0 and totals.get(total, 0) > 0 and abs(power := np.log10(tonnes / totals[total])) > 0.9:
            raise InputError(
                f"{start} states no units, and as thousands and kilograms its numbers and weights give about "
                f"{10.0 ** round(power):,g} times its own total {total}. Are they single fish, or grams? State the "
                "units in R, and write a table with as.data.frame(stock, units = TRUE)."
            )
