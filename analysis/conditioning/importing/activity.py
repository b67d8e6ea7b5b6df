"""What fleets did in the base year: effort and landings by vessel and metier, whatever their source."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Literal

import pandas as pd

from ....scenarios.errors import InputError, InputWarning, suggest
from ....scenarios.tables import ReadOptions, Source, fold
from ..arguments import several
from ..logbooks.catches import listed, read_prices
from ..logbooks.folder import open_metiers
from ..logbooks.logbook import Logbook, read_logbook
from ..logbooks.metiers import Metiers
from ..logbooks.totals import totals
from .assessment import AssessedStock

ACTIVITY = ["vessel", "metier"]
EVERY_YEAR = "all"  # in place of a base year, for a hindcast
Year = int | Literal["all"] | None
ASSUMED_DAYS = 200.0
_PARTIAL_YEAR = 0.7
_LEFT_OUT_BY = ("gear", "metier", "fleet", "vessel")


@dataclass
class Activity:
    """`effort` has fleet, vessel, metier and effort (days); `landings` has species, landings (t) and value instead.

    Both may have a gear. `left_out` has the tonnes of each species that were landed by those left out.
    """

    year: int | None
    effort: pd.DataFrame
    landings: pd.DataFrame
    notes: list[str]
    left_out: dict[str, float] = field(default_factory=dict)

    def without(self, unwanted: Mapping[str, Sequence[str] | str]) -> "Activity":
        """Leave out gears, metiers, fleets or vessels by name, in which * stands for anything."""
        effort, landings, dropped = self.effort, self.landings, []
        for key, patterns in unwanted.items():
            if key not in _LEFT_OUT_BY:
                raise InputError(
                    f'--leave-out {key}=...: there is no "{key}" to leave out.{suggest(key, _LEFT_OUT_BY)}'
                )
            present = sorted({*_names(self.effort, key), *_names(self.landings, key)})
            for pattern in several(patterns):
                if not (names := [name for name in present if fnmatchcase(fold(name), fold(pattern))]):
                    raise InputError(f'--leave-out: no {key} "{pattern}" in the base year.{suggest(pattern, present)}')
                effort, landings = (frame.loc[~_names(frame, key).isin(names)] for frame in (effort, landings))
                dropped += [f"{key} {name}" for name in names]
        if not dropped:
            return self
        if landings.empty:
            raise InputError("--leave-out leaves nobody who landed anything.")
        theirs = self.landings.drop(landings.index).groupby("species")["landings"].sum()
        note = f"Left out, with {theirs.sum():,.0f} t of landings: {listed(dropped)}."
        return Activity(self.year, effort, landings, [*self.notes, note], dict(zip(theirs.index, theirs, strict=True)))


def _names(frame: pd.DataFrame, key: str) -> pd.Series:
    """With no column for it, the gear is the start of the metier's name, as in OTB_DEF_>=120_0_0."""
    return frame[key].astype(str) if key in frame else frame["metier"].str.replace(r"[_ ].*", "", regex=True)


def from_logbook(
    source: Source | Logbook | Metiers,
    year: Year,
    columns: Mapping[str, str],
    prices: Source | None,
    unit: str | None,
    options: ReadOptions,
) -> Activity:
    """Read a clustered logbook or its folder, as edited, or a logbook that names its own metiers."""
    name = Path(source).name if isinstance(source, str | Path) else "The logbook"
    is_folder = isinstance(source, str | Path) and Path(source).is_dir()
    if (is_folder or isinstance(source, Logbook | Metiers)) and (
        columns or prices is not None or unit not in (None, "days")
    ):
        raise InputError(f"{name} is read already. Give --column, --prices and --effort-unit to `metiers`.")
    if isinstance(source, str | Path) and is_folder:
        source = open_metiers(source, options=options)
    if isinstance(source, Metiers):
        logbook, hauls = source.logbook, source.hauls
    else:
        if not isinstance(source, Logbook):
            source = read_logbook(source, columns=columns, prices=prices, effort_unit=unit, options=options)
        logbook, hauls = source, source.hauls
        if "metier" not in hauls:
            raise InputError(f"{name} has no metier column. Run `quotasim metiers` on it, and import that folder.")
        hauls = hauls if "fleet" in hauls else hauls.assign(fleet="all")
    effort, landings = totals(hauls, logbook.catches, *["gear"] * any(hauls["gear"] != "all"))
    notes = [f"Logbook rows set aside ({why}): {count:,}." for why, count in logbook.reasons.items()]
    return in_base_year(name, effort, landings, year, notes + logbook.notes)


def from_assessments(assessed: dict[str, AssessedStock], prices: Source | None, options: ReadOptions) -> Activity:
    """With no other data, each of an assessment's own fleets becomes a vessel that catches just that stock."""
    price, rows = read_prices(prices, options), []
    for stock, one in assessed.items():
        each = price.get((fold(stock), one.year), price.get((fold(stock), None), 0.0))
        for fleet, tonnes in one.fleets.items():
            vessel = fleet if len(assessed) == 1 else f"{stock} {fleet}"
            rows.append((fleet, vessel, stock, stock, tonnes, tonnes * each))
    landings = pd.DataFrame(rows, columns=["fleet", *ACTIVITY, "species", "landings", "value"])
    effort = landings[["fleet", *ACTIVITY]].assign(effort=ASSUMED_DAYS)
    notes = [f"With no logbook or effort, each assessed fleet is one vessel, assumed to fish {ASSUMED_DAYS:g} days."]
    source = " and ".join(dict.fromkeys(one.source for one in assessed.values()))
    return in_base_year(source, effort, landings, max(one.year for one in assessed.values()), notes)


def in_base_year(source: str, effort: pd.DataFrame, landings: pd.DataFrame, year: Year, notes: list[str]) -> Activity:
    """Keep one year, by default the last that both tables have, and spell each name one way in both."""
    keeps_all = year == EVERY_YEAR
    if not keeps_all and (dated := [set(each["year"].astype(int)) for each in (effort, landings) if "year" in each]):
        years = sorted(set.intersection(*dated))
        if not years or (year is not None and year not in years):
            held = f"Choose --year from {', '.join(map(str, years))}." if years else "They have no year in common."
            raise InputError(f"{source}: no effort and landings{f' for {year}' if year else ''}. {held}")
        if year is None:
            year = years[-1]
            _warn_if_partial(landings, years[-1])
    effort, landings = (
        frame.loc[frame["year"] == year].drop(columns="year") if "year" in frame and not keeps_all else frame
        for frame in (effort, landings)
    )
    landings = landings.loc[landings["landings"] > 0].astype({"species": str})
    if landings.empty:
        when = f" in {year}" if year and not keeps_all else ""
        raise InputError(f"{source}: nothing was landed{when}, so there is no fishery to build.")
    for key in ("fleet", *ACTIVITY):
        names = sorted({*effort[key], *landings[key]}, reverse=True)
        spelling = {fold(name): name or "unnamed" for name in names}
        one_way = {name: spelling[fold(name)] for name in names}
        effort, landings = (frame.assign(**{key: frame[key].astype(str).map(one_way)}) for frame in (effort, landings))
    return Activity(None if year == EVERY_YEAR else year, effort, landings, notes)


def _warn_if_partial(landings: pd.DataFrame, year: int) -> None:
    """Logbooks often run a few weeks into a year, which would then pass for a very quiet one."""
    tonnes = landings.groupby("year")["landings"].sum() if "year" in landings else pd.Series()
    if tonnes.get(year, 0) < _PARTIAL_YEAR * tonnes.get(year - 1, 0):
        warnings.warn(
            f"The base year, {year}, has {tonnes[year] / tonnes[year - 1]:.0%} of the landings of the year before. "
            f"If its data are incomplete, give --year {year - 1}.",
            InputWarning,
            stacklevel=2,
        )
