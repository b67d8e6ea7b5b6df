"""A checked scenario: loading one, changing it, and saving it."""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..stocks.reference import ReferencePoints
from .building.assembly import build
from .building.fishery import Fishery
from .building.relevance import doubtful_settings, idle_settings
from .building.slips import likely_slips
from .errors import InputError, InputWarning, Problems
from .inputs.cells import Frames
from .inputs.checks import check_between_rows, check_rows
from .inputs.doubts import forgotten_cells, near_twins
from .inputs.editing import set_cells
from .inputs.folder import Event, SettingsFile, as_given, locate, read_frames, write_folder
from .inputs.links import link, named
from .inputs.overrides import Overrides, as_keys, is_cell, with_settings
from .inputs.rows import Tables
from .inputs.settings import Settings, check_settings, flatten
from .inputs.values import is_whole
from .tables import ReadOptions
from .whole_files import filling

_DATED_SECTIONS = ("behaviour.", "regime.", "market.", "management.", "prices.", "accounts.")


class Scenario:
    """A fishery and how to run it. Make one with `load`; it never changes, and `override` gives a changed copy."""

    def __init__(self, given: Mapping[str, Any], settings: Settings, frames: Frames, events: list[Event]) -> None:
        self.settings = settings
        self._given, self._frames, self.events = dict(given), frames, events
        self.fishery, tables = _build(frames, settings, None)
        first = self.fishery
        self._slips = likely_slips(tables, first) + near_twins(frames)
        self.stages: dict[int, Fishery] = {}  # the fishery as each event leaves it
        for event in sorted(events, key=lambda event: event.year):
            if event.year < settings.start_year:
                raise InputError(
                    f"{event.where}: this event of {event.year} is before start_year, {settings.start_year}."
                )
            given, settings, frames = _apply(given, frames, event.overrides, event.place, self._slips, dated=True)
            try:
                self.stages[event.year] = _build(frames, settings, first)[0]
            except InputError as error:
                raise InputError(*(f"{event.where}: after this event, {fault}" for fault in error.problems)) from None

    def __repr__(self) -> str:
        size = f"{len(self.fishery.fleet.names):,} vessels, {len(self.fishery.stock_names)} stocks"
        return f'<Scenario "{self.name}": {size}, {self.settings.years} years>'

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Copies of the input tables, with overrides applied."""
        return as_given(self._frames)

    def override(self, overrides: Overrides | None) -> "Scenario":
        """Return a copy with other settings or cells, such as {"regime.trade": "none", "stocks.cod.tac": 50}."""
        keys = as_keys(overrides)
        if not keys:
            return self
        notes: list[str] = []
        changed = Scenario(*_apply(self._given, self._frames, keys, _override_place, notes), self.events)
        changed._review(keys, [], old_slips=self._slips)
        for note in dict.fromkeys(notes):
            warnings.warn(note, InputWarning, stacklevel=2)
        return changed

    def reference_points(self) -> pd.DataFrame:
        """Return each dynamic stock's base-year F, F_MSY, MSY, B_MSY, F20, unfished SSB and Blim."""
        fishery = self.fishery
        dynamic = np.flatnonzero(~fishery.is_static()).tolist()
        points = [fishery.exploitation(s).reference_points() for s in dynamic]
        table = pd.DataFrame(points, columns=pd.Index(ReferencePoints._fields))
        table.insert(0, "stock", [fishery.stock_names[s] for s in dynamic])
        table.insert(1, "base_f", fishery.base.f[dynamic])
        return table.assign(b_lim=fishery.policy["limit_biomass"][dynamic])

    def save(self, folder: str | Path, workbook: bool = False) -> Path:
        """Write the scenario, overrides included, to a new or empty folder; its tables as CSV files or one workbook."""
        folder = Path(folder).expanduser()
        idle = idle_settings(self._given, [self.fishery, *self.stages.values()])
        stated = {key: _typed(self.settings, key) for key in self._given if key not in idle}
        with filling(folder):
            write_folder(folder, stated, self.events, self._frames, workbook)
        return folder

    def _review(self, asked: Mapping[str, Any], stated: list[str], old_slips: list[str]) -> None:
        """Refuse overrides that would do nothing, and warn of the same in the file, and of likely slips."""
        stages, settings = [self.fishery, *self.stages.values()], self.settings
        if idle := idle_settings(asked, stages):
            raise InputError(
                *(f"{_override_place(key)}: it would have no effect, as {why}." for key, why in idle.items())
            )
        unused = idle_settings([] if asked else stated, stages) | doubtful_settings(
            [*asked, *stated], stages, self._frames
        )
        notes = [f"{key} has no effect, as {why}." for key, why in unused.items()]
        if stated or "years" in asked or "start_year" in asked:
            late = [event for event in self.events if event.year > settings.last_year]
            notes += [f"{event.where}: the run ends before this event of {event.year}." for event in late]
        for note in notes + [slip for slip in self._slips if slip not in old_slips]:
            warnings.warn(note, InputWarning, stacklevel=3)


def load(source: "str | Path | Scenario", overrides: Overrides | None = None) -> Scenario:
    """Return a scenario from its folder, its scenario.toml or a built-in's name, with any overrides applied.

    Raises InputError with all the faults found.
    """
    if isinstance(source, Scenario):
        return source.override(overrides)
    path, problems, notes, keys = locate(source), Problems(), [], as_keys(overrides)
    file = SettingsFile(path)
    settings = check_settings(file.given, file.where, problems)
    events = _read_events(file, problems)
    stated = with_settings(flatten(settings.files.model_dump(), "files."), keys)
    files = {key: stated.get(f"files.{key}") for key in type(settings.files).model_fields}
    frames = link(read_frames(path.parent, ReadOptions(**files), problems, notes), problems)
    if problems:
        _add_faults_within_rows(frames, settings, problems)
    problems.raise_any()
    scenario = Scenario(*_apply(file.given, frames, keys, _override_place, notes), events)
    if gaps := forgotten_cells(frames):  # in the files, unless an override has filled them
        notes += [note for column, note in forgotten_cells(scenario._frames).items() if column in gaps]
    for note in dict.fromkeys(notes):
        warnings.warn(note, InputWarning, stacklevel=2)
    scenario._review(keys, list(file.given), old_slips=[])
    return scenario


def _add_faults_within_rows(frames: Frames, settings: Settings, problems: Problems) -> None:
    """Add what else is wrong, but not where it may only follow from a fault already found."""
    more, faulty = Problems(), {problem.partition(": ")[0] for problem in problems}
    misheaded = tuple(problem.partition(", line")[0] for problem in problems if " column " in problem)
    if not any("behaviour" in problem or "seasons" in problem for problem in problems):
        check_rows(frames, settings, more)
    problems += [fault for fault in more if fault.partition(": ")[0] not in faulty and not fault.startswith(misheaded)]


def _read_events(file: SettingsFile, problems: Problems) -> list[Event]:
    entries: list[Any] = file.events if isinstance(file.events, list) else [None]
    places, events = file.event_lines(), []
    for number, entry in enumerate(entries):
        where = places[number] if number < len(places) else file.where("events")
        if not isinstance(entry, dict) or not is_whole(entry.get("year")) or len(entry) < 2:
            problems.append(
                f'{where}: an event is [[events]] with year = 2025 and set = {{ "regime.trade" = "none" }}.'
            )
        else:
            beside = dict(entry)
            del beside["year"]
            changes = beside.pop("set", {})
            changes = changes if isinstance(changes, dict | list | str) else str(changes)
            events.append(Event(int(entry["year"]), as_keys(changes) | as_keys(beside), where))
    return events


def _override_place(key: str) -> str:
    return f"Override {key}"


def _apply(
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


def _build(frames: Frames, settings: Settings, first: Fishery | None) -> tuple[Fishery, Tables]:
    problems = Problems()
    tables = check_rows(frames, settings, problems)
    check_between_rows(tables, settings, problems)
    named("viability.exempt", settings.viability.exempt, list(tables["stocks"]["stock"]), problems)
    problems.raise_any()
    return build(tables, settings, first), tables


def _typed(settings: Settings, key: str) -> Any:
    value: Any = settings
    for part in key.split("."):
        value = getattr(value, part)
    return value
