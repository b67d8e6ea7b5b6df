"""Warnings of settings, cells and events that will have no effect, so that none is silently ignored."""

from collections.abc import Iterable

import numpy as np

from ..agents.management.rules import FIXED
from .building.needs import NEEDS, Need
from .building.period import Period
from .building.relevance import idle_settings
from .inputs.addresses import Finder, read_address
from .inputs.cells import is_blank
from .inputs.folder import Event
from .inputs.overrides import TIMES, covers, is_cell
from .inputs.schema import SCHEMAS, Column
from .inputs.settings import Settings, setting_of

_NEEDS_OF = {key: [each for each in NEEDS if key in each.keys.split()] for need in NEEDS for key in need.keys.split()}


def doubts_about_keys(keys: Iterable[str], before: Settings, periods: list[Period], events: list[Event]) -> list[str]:
    """Return a warning for each setting or override that does nothing. Settings that are as `before` earn none."""
    found = []
    for key in keys:
        if not is_cell(key) and setting_of(periods[0].settings, key) in (None, setting_of(before, key)):
            continue
        if why := _why_idle(key, periods, events):
            found.append(f"{key} has no effect, as {why}.")
    return found


def doubts_about_columns(periods: list[Period]) -> list[str]:
    """Return a warning for each column of which no filled cell does anything."""
    found, lived = [], [period for period in periods if period.years]
    for key, needs in _NEEDS_OF.items():
        table, _, name = key.partition(".")
        needs = [need for need in needs if need.in_files]
        if is_cell(key) and (filled := _is_stated(periods[0], table, SCHEMAS[table].columns[name])).any():
            reasons = [
                _unmet(needs, period, _is_stated(period, table, SCHEMAS[table].columns[name])) for period in lived
            ]
            if all(reasons):
                where = periods[0].frames[table]["where"].iloc[int(filled.argmax())]
                found.append(f"{where}: {name} has no effect{' in any row' * int(filled.sum() > 1)}, as {reasons[0]}.")
    return found


def doubts_about_events(periods: list[Period], events: list[Event]) -> list[str]:
    """Return a warning for each event, or key of one, that does nothing. `events` are in order."""
    found, place_of = [], {period.years.start: place for place, period in enumerate(periods) if place}
    for number, event in enumerate(events):
        if event.year > periods[0].settings.last_year:
            found.append(f"{event.where}: the run ends before this event of {event.year}.")
            continue
        before, *later = periods[place_of[event.year] - 1 :]
        for key in event.overrides:
            if not is_cell(key) and setting_of(later[0].settings, key) == setting_of(before.settings, key):
                continue
            if why := _why_idle(key, later, events[number + 1 :], is_event=True):
                found.append(f"{event.where}: {key} has no effect, as {why}.")
    return found


def events_that_change_nothing(periods: list[Period], events: list[Event]) -> list[str]:
    found = []
    for before, after in zip(periods, periods[1:], strict=False):
        imposes_a_tac = (after.fishery.restated & (after.fishery.policy["rule"] > FIXED)).any()
        is_same = before.settings.model_dump() == after.settings.model_dump() and all(
            frame.equals(before.frames[name]) for name, frame in after.frames.items()
        )
        if is_same and after.years and not imposes_a_tac:
            where = next(event.where for event in events if event.year == after.years.start)
            found.append(f"{where}: this event has no effect, as all that it sets is so already.")
    return found


def _why_idle(key: str, periods: list[Period], later_events: list[Event], is_event: bool = False) -> str | None:
    """Return why a key does nothing in the periods that it lasts, or None if it may do something."""
    address = read_address(key, key) if is_cell(key) else None
    needs = _NEEDS_OF.get(f"{address.schema.name}.{address.column.name}" if address else key, [])
    undoing = next((event for event in later_events if _replaces(event, key)), None)
    lived = [period for period in periods if period.years and not (undoing and period.years.start >= undoing.year)]
    if undoing and not lived:
        # Most cells still describe the base year, to which catch rates and costs are calibrated.
        is_lost = is_event or not address or address.column.name == "tac"
        return f"the event at {undoing.where} sets it again before a year is fished" if is_lost else None
    reasons = []
    for period in lived:
        if address:
            match = Finder(period.frames, period.frames["vessels"]).find(address) if needs else None
            rows = match and match.rows & _is_stated(period, address.schema.name, address.column)
            why = _unmet(needs, period, rows) if rows is not None and rows.any() else None
        else:
            # Outside an event, these have been refused or warned of already.
            why = idle_settings([key], [period.fishery]).get(key) if is_event else None
            why = why or _unmet(needs, period, np.ones(1, bool))
        if not why:
            return None
        reasons.append(why)
    return reasons[0]


def _replaces(event: Event, key: str) -> bool:
    return any(covers(each, key) and not str(value).startswith(TIMES) for each, value in event.overrides.items())


def _unmet(needs: list[Need], period: Period, rows: np.ndarray) -> str | None:
    """Return the reason of the need that leaves none of the `rows` with an effect."""
    for need in needs:
        rows = rows & np.asarray(need.is_met(period), bool)
        if not rows.any():
            return need.why
    return None


def _is_stated(period: Period, table: str, column: Column) -> np.ndarray:
    cells = period.frames[table][column.name].to_numpy()
    return ~is_blank(cells) & (cells != column.default)
