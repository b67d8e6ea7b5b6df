"""A checked scenario: loading one, changing it, and saving it."""

import contextlib
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..stocks.reference import ReferencePoints
from .building.fishery import Fishery
from .building.relevance import idle_settings
from .building.slips import likely_slips
from .changes import apply_overrides, check_and_build, periods_between
from .errors import InputError, InputWarning, Problems
from .inputs.cells import Frames
from .inputs.checks import check_rows
from .inputs.doubts import forgotten_cells, near_twins
from .inputs.folder import Event, SettingsFile, as_given, locate, read_frames, write_folder
from .inputs.frames import GivenSettings, read_given, speaking_of_tables
from .inputs.links import link
from .inputs.overrides import Overrides, as_keys, with_settings
from .inputs.regimes import Regime, read_regimes
from .inputs.settings import FORMAT, Settings, check_settings, flatten, setting_of
from .inputs.values import is_whole
from .review import doubts_about_columns, doubts_about_events, doubts_about_keys, events_that_change_nothing
from .tables import ReadOptions, Source
from .whole_files import filling

_DEFAULTS = Settings.model_validate({"format": FORMAT})


class Scenario:
    """A fishery and how to run it. Make one with `load`; it never changes, and `override` gives a changed copy."""

    def __init__(self, given: Mapping[str, Any], settings: Settings, frames: Frames, events: list[Event]) -> None:
        self.settings = settings
        self._given, self._frames, self.events = dict(given), frames, events
        self._regimes: list[Regime] = []
        self.fishery, tables = check_and_build(frames, settings, None)
        self._slips = likely_slips(tables, self.fishery) + near_twins(frames)
        self._in_order = sorted(events, key=lambda event: event.year)
        self._periods = periods_between(self.fishery, given, frames, self._in_order, self._slips)
        # The fishery as each year's events leave it
        self.stages: dict[int, Fishery] = {period.years.start: period.fishery for period in self._periods[1:]}
        self._slips += doubts_about_events(self._periods, self._in_order)

    @staticmethod
    def from_tables(settings: Mapping[str, Any] | None = None, **tables: Source | None) -> "Scenario":
        """Return the scenario of some DataFrames, such as `stocks=` and `vessels=`, checked as its files would be.

        `settings` holds what scenario.toml would, `events` and `regimes` included, in sections or by dotted keys.
        """
        with speaking_of_tables(tables):
            return _read(GivenSettings(settings), partial(read_given, tables), {})

    def __repr__(self) -> str:
        size = f"{len(self.fishery.fleet.names):,} vessels, {len(self.fishery.stock_names)} stocks"
        return f'<Scenario "{self.name}": {size}, {self.settings.years} years>'

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def regimes(self) -> dict[str, dict[str, Any]]:
        """The overrides of each named regime, which `compare(regimes=...)` runs and `run(cases=...)` takes."""
        return {regime.name: dict(regime.overrides) for regime in self._regimes}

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
        changed = Scenario(*apply_overrides(self._given, self._frames, keys, _override_place, notes), self.events)
        changed._regimes = self._regimes
        notes += changed._review_overrides(keys, self.settings)
        notes += [slip for slip in changed._slips if slip not in self._slips]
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
        stated = {key: setting_of(self.settings, key) for key in self._given if key not in idle}
        with filling(folder):
            write_folder(folder, stated, self.events, self._regimes, self._frames, workbook)
        return folder

    def _review_overrides(self, keys: Mapping[str, Any], before: Settings) -> list[str]:
        """Refuse the overrides that could do nothing, and return a warning for each that will do nothing as it is."""
        if idle := idle_settings(keys, [self.fishery, *self.stages.values()]):
            raise InputError(
                *(f"{_override_place(key)}: it would have no effect, as {why}." for key, why in idle.items())
            )
        return doubts_about_keys(keys, before, self._periods, self._in_order)

    def _review_settings(self, stated: list[str]) -> list[str]:
        """Return a warning for each setting of the file that will do nothing as things stand."""
        idle = idle_settings(stated, [self.fishery, *self.stages.values()])
        return doubts_about_keys([key for key in stated if key not in idle], _DEFAULTS, self._periods, self._in_order)

    def _review_regimes(self) -> list[str]:
        """Refuse regimes with faulty keys. One that only does not suit the fishery as it stands earns a warning."""
        problems, notes = Problems(), []
        for regime in self._regimes:
            try:
                apply_overrides(self._given, self._frames, regime.overrides, regime.place, [])
            except InputError as error:
                problems += error.problems
        problems.raise_any()
        for regime in self._regimes:
            with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
                try:
                    self.override(regime.overrides)
                except InputError as error:
                    notes += [f"{regime.place()} cannot be run. {problem}" for problem in error.problems]
            notes += [f"{regime.place()}: {each.message}" for each in caught or () if each.category is InputWarning]
        return notes

    def _spare_parts(self, stated: list[str]) -> list[str]:
        """Return a warning for each setting, column or event of the files that this fishery has no use for."""
        idle = idle_settings(stated, [self.fishery, *self.stages.values()])
        return [
            *(f"{key} has no effect, as {why}." for key, why in idle.items()),
            *doubts_about_columns(self._periods),
            *events_that_change_nothing(self._periods, self._in_order),
        ]


def load(source: "str | Path | Scenario", overrides: Overrides | None = None) -> Scenario:
    """Return a scenario from its folder, its scenario.toml or a built-in's name, with any overrides applied.

    Raises InputError with all the faults found.
    """
    if isinstance(source, Scenario):
        return source.override(overrides)
    path, keys = locate(source), as_keys(overrides)
    return _read(SettingsFile(path), partial(read_frames, path.parent), keys)


def _read(file: SettingsFile | GivenSettings, read_tables: Callable[..., Frames], keys: Mapping[str, Any]) -> Scenario:
    problems, notes = Problems(), []
    settings = check_settings(file.given, file.where, problems)
    events = _read_events(file, problems)
    regimes = read_regimes(file.regimes, file.entry_lines("regimes"), file.where("regimes"), problems)
    stated = with_settings(flatten(settings.files.model_dump(), "files."), keys)
    files = {key: stated.get(f"files.{key}") for key in type(settings.files).model_fields}
    frames = link(read_tables(ReadOptions(**files), problems, notes), problems)
    if problems:
        _add_faults_within_rows(frames, settings, problems)
    problems.raise_any()
    scenario = Scenario(*apply_overrides(file.given, frames, keys, _override_place, notes), events)
    if gaps := forgotten_cells(frames):  # in the files, unless an override has filled them
        notes += [note for column, note in forgotten_cells(scenario._frames).items() if column in gaps]
    in_file = [key for key in file.given if key not in keys]
    notes += scenario._review_overrides(keys, settings) + scenario._review_settings(in_file) + scenario._slips
    spare = scenario._spare_parts(in_file)
    if spare and keys:  # What an override has put aside, as by a change of behaviour, is no slip.
        with contextlib.suppress(InputError):
            in_any_case = Scenario(file.given, settings, frames, events)._spare_parts(in_file)
            spare = [note for note in spare if note in in_any_case]
    scenario._regimes = regimes
    notes += spare + scenario._review_regimes()
    for note in dict.fromkeys(notes):
        warnings.warn(note, InputWarning, stacklevel=3)
    return scenario


def _add_faults_within_rows(frames: Frames, settings: Settings, problems: Problems) -> None:
    """Add what else is wrong, but not where it may only follow from a fault already found."""
    more, faulty = Problems(), {problem.partition(": ")[0] for problem in problems}
    misheaded = tuple(problem.partition(", line")[0] for problem in problems if " column " in problem)
    if not any("behaviour" in problem or "seasons" in problem for problem in problems):
        check_rows(frames, settings, more)
    problems += [fault for fault in more if fault.partition(": ")[0] not in faulty and not fault.startswith(misheaded)]


def _read_events(file: SettingsFile | GivenSettings, problems: Problems) -> list[Event]:
    entries: list[Any] = file.events if isinstance(file.events, list) else [None]
    places, events = file.entry_lines("events"), []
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
