"""From settings and tables to a fishery: as overrides leave it, and as each year's events do."""

import itertools
import re
from collections.abc import Callable, Mapping
from typing import Any

from ..errors import InputError, Problems
from ..memory import usable_memory
from .building.assembly import build
from .building.fishery import Fishery
from .building.ownership import check_long_run
from .building.period import Period
from .inputs.addresses import Finder, read_address
from .inputs.cells import Frames
from .inputs.checks import check_between_rows, check_rows
from .inputs.editing import set_cells
from .inputs.folder import Event
from .inputs.links import named
from .inputs.overrides import is_cell, with_settings
from .inputs.rows import Tables
from .inputs.settings import Settings, check_settings

_DATED_SECTIONS = ("behaviour.", "regime.", "market.", "management.", "prices.", "accounts.")


def apply_overrides(
    given: Mapping[str, Any],
    frames: Frames,
    keys: Mapping[str, Any],
    where: Callable[[str], str],
    notes: list[str],
    dated: bool = False,
) -> tuple[dict[str, Any], Settings, Frames]:
    problems, cells, changes = Problems(), {}, {}
    for key, value in keys.items():
        if is_cell(key):
            cells[key] = value
        elif key == "format" or (dated and not key.startswith(_DATED_SECTIONS)):
            problems.append(
                f'{where(key)}: "{key}" is not a setting that can change {"during a run" if dated else "here"}.'
            )
        else:
            changes[key] = value
    given = with_settings(given, changes)
    settings = check_settings(given, where, problems)
    if cells:
        frames = set_cells(frames, cells, where, dated, problems, notes)
    problems.raise_any()
    return given, settings, frames


def check_and_build(frames: Frames, settings: Settings, first: Fishery | None) -> tuple[Fishery, Tables]:
    problems = Problems()
    tables = check_rows(frames, settings, problems)
    check_between_rows(tables, settings, problems)
    check_long_run(settings, problems)
    named("viability.exempt", settings.viability.exempt, list(tables["stocks"]["stock"]), problems)
    problems.raise_any()
    return build(tables, settings, first), tables


def periods_between(
    first: Fishery, given: Mapping[str, Any], frames: Frames, events: list[Event], notes: list[str]
) -> list[Period]:
    """Return the fishery as it starts and as each year's events leave it. Only a year's last need leave it sound."""
    settings, starts = first.settings, sorted({event.year for event in events})
    for event in events[:1]:
        if event.year < settings.start_year:
            raise InputError(f"{event.where}: this event of {event.year} is before start_year, {settings.start_year}.")
        _refuse_too_many_stages(first, len(starts))
    bounds = [settings.start_year, *starts, settings.last_year + 1]
    spans = (range(start, min(end, bounds[-1])) for start, end in itertools.pairwise(bounds))
    periods = [Period(next(spans), first, frames)]
    for _, of_a_year in itertools.groupby(events, lambda event: event.year):
        together = list(of_a_year)
        for event in together:
            given, settings, frames = apply_overrides(given, frames, event.overrides, event.place, notes, dated=True)
        try:
            stage = check_and_build(frames, settings, first)[0]
        except InputError as error:
            raise InputError(*(f"{together[-1].where}: after this event, {each}" for each in error.problems)) from None
        finder = Finder(frames, frames["vessels"])
        for key in (key for event in together for key in event.overrides if re.fullmatch(r"stocks\..+\.tac", key)):
            if match := finder.find(read_address(key, key)):
                stage.restated |= match.rows
        periods.append(Period(next(spans), stage, frames))
    return periods


def _refuse_too_many_stages(first: Fishery, count: int) -> None:
    fleet = first.fleet
    each = sum(array.nbytes for array in (fleet.vessels, fleet.activities, fleet.catchability_rows, fleet.holdings))
    if (size := count * each) > (room := usable_memory()):
        raise InputError(
            f"Events in {count:,} years need at least {size / 1e9:,.1f} GB for a fleet of this size, and this process "
            f"may use {room / 1e9:,.1f} GB. Put them in fewer years, or reduce the vessels."
        )
