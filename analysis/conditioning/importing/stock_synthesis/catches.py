"""A year's catch at age: killed and landed, in numbers and in weight."""

from dataclasses import dataclass

import numpy as np

from .....scenarios.errors import InputError
from ..assessment import ratio
from .history import History
from .layout import first_given

_TOLERANCE = 0.05


@dataclass
class FleetCatch:
    """Thousands of fish and tonnes, each (season, morph, age)."""

    fleet: int
    dead: np.ndarray
    landed: np.ndarray
    landed_tonnes: np.ndarray
    discarded_tonnes: np.ndarray


def read_catches(history: History, year: int) -> list[FleetCatch]:
    """Return the catch of each fleet that killed any fish. Predators have none in TIME_SERIES: they are part of M."""
    report, layout, catches = history.report, history.layout, []
    caught = report.table("CATCH_AT_AGE", "fleet", "sex", "yr", "seas", "0", years=[year])
    kept = report.table_if_any("DISCARD_AT_AGE", "fleet", "type", "yr", "seas", "0", years=[year])
    series = history.series.loc[history.series["yr"] == year].groupby("seas").sum(numeric_only=True)
    series = series.reindex(range(1, layout.shape[0] + 1), fill_value=0)
    for fleet in [int(column[9:]) for column in series.columns if str(column).startswith("dead(b):_")]:
        totals = {
            kind: series[column].to_numpy()
            for kind in ("dead(b)", "retain(b)", "dead(n)", "retain(n)")
            if (column := f"{kind}:_{fleet}") in series
        }
        if not totals["dead(b)"].sum() > 0:
            continue
        dead = layout.total(caught.loc[caught["fleet"] == fleet])
        landed = None if kept is None else layout.total(kept.loc[(kept["fleet"] == fleet) & (kept["type"] == "ret")])
        catches.append(_fleet_catch(history, year, fleet, dead, landed, totals))
    return catches


def fleet_weights(history: History, year: int, fleet: int) -> np.ndarray:
    """Return the mean weight of the fish that a fleet selects."""
    choices = (history.in_last_year(column) for column in (f"selwt:_{fleet}", "wt_mid"))
    return np.nan_to_num(first_given(history.factor("bodywt", year, fleet), *choices, history.weights(year)))


def _fleet_catch(
    history: History, year: int, fleet: int, dead: np.ndarray, landed: np.ndarray | None, totals: dict[str, np.ndarray]
) -> FleetCatch:
    weight = fleet_weights(history, year, fleet)
    retained = totals.get("retain(b)", totals["dead(b)"])
    discarded = (totals["dead(b)"] - retained).clip(0)
    # Numbers are the surer check: with discards, the weights of those killed are printed for one year only.
    ours, theirs = (dead, totals["dead(n)"]) if "dead(n)" in totals else (dead * weight, totals["dead(b)"])
    if not abs(ours.sum() - theirs.sum()) <= _TOLERANCE * theirs.sum():
        raise InputError(
            f"{history.report.source}: CATCH_AT_AGE gives {ours.sum():,.6g} for the dead catch of fleet {fleet} in "
            f"{year}, but TIME_SERIES has {theirs.sum():,.6g}. The file is damaged or cut short."
        )
    if not discarded.any():
        return FleetCatch(fleet, dead, dead, _scaled(dead * weight, retained), np.zeros(dead.shape))

    killed, kept, kept_weight, killed_weight = (
        np.nan_to_num(history.factor(name, year, fleet))
        for name in ("dead_nums", "sel*ret_nums", "sel*ret*wt", "dead*wt")
    )
    if landed is None or not landed.any():
        landed = dead * np.where(killed > 0, ratio(kept, killed), 1.0)
        # That retention is the forecast's, so bring it to the year's own.
        wanted = totals.get("retain(n)", _by_season(landed))
        lost = _scaled(dead - landed if (dead > landed).any() else dead, (_by_season(dead) - wanted).clip(0))
        fewer = (wanted <= _by_season(landed))[:, np.newaxis, np.newaxis]
        landed = np.where(fewer, _scaled(landed, wanted), dead - lost)
    landed = landed.clip(0, dead)
    lost_weight = ratio(killed_weight - kept_weight, killed - kept)
    lost_weight = np.where((killed - kept > 1e-3 * killed) & (lost_weight > 0), lost_weight, weight)
    landed_tonnes = _scaled(landed * np.where(kept_weight > 0, ratio(kept_weight, kept), weight), retained)
    return FleetCatch(fleet, dead, landed, landed_tonnes, _scaled((dead - landed) * lost_weight, discarded))


def _by_season(values: np.ndarray) -> np.ndarray:
    return values.sum(axis=(1, 2))


def _scaled(values: np.ndarray, totals: np.ndarray) -> np.ndarray:
    return values * ratio(totals, _by_season(values))[:, np.newaxis, np.newaxis]
