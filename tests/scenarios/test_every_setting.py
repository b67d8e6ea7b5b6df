"""No accepted setting is ignored. The trials are in setting_trials.py."""

import csv
import tempfile
import warnings

import numpy as np
import pytest
from fisheries import run, write
from setting_trials import SETTINGS, TABLES, TRIALS, UNTRIED

import quotasim
from quotasim.scenarios.building.needs import NEEDS
from quotasim.scenarios.inputs.folder import Event
from quotasim.scenarios.inputs.schema import SCHEMAS
from quotasim.scenarios.inputs.settings import nest, setting_fields
from quotasim.scenarios.recording.columns import TABLES as RESULTS

pytestmark = pytest.mark.filterwarnings("ignore::quotasim.InputWarning", "ignore::quotasim.MarketWarning")
each_trial = pytest.mark.parametrize("trial", TRIALS, ids=lambda trial: trial.key)
LATER = 2  # the year of an event in mid-run
_loaded = {}


def in_schema(key):
    table, column = key.partition(".")[0], key.rpartition(".")[2]
    return f"{table}.{column}" if table in SCHEMAS else key


def test_every_setting_and_column_has_a_trial():
    columns = {f"{s.name}.{column.name}" for s in SCHEMAS.values() for column in s.listed if column.name not in s.keys}
    known = setting_fields().keys() | columns
    assert sorted(known - UNTRIED - {in_schema(trial.key) for trial in TRIALS}) == [], (
        "Add a line to setting_trials.py."
    )
    assert {key for need in NEEDS for key in need.keys.split()} <= known


def from_files(changes, events=()):
    """Load the plain fishery with changes made in its files, and not by quotasim's overrides."""
    given = TABLES | {key: value for key, value in changes.items() if key in SCHEMAS}
    tables = {
        name: [*map(dict, csv.DictReader(rows.split()) if isinstance(rows, str) else rows)]
        for name, rows in given.items()
    }
    settings = dict(SETTINGS)
    for key, value in changes.items():
        table, *path = key.split(".")
        if table not in SCHEMAS:
            settings[key] = value
        for row in tables.get(table, []) if path else []:
            if all(
                name in ("*", str(row.get(each))) for each, name in zip(SCHEMAS[table].keys, path[:-1], strict=False)
            ):
                row[path[-1]] = value
    with tempfile.TemporaryDirectory() as folder:
        texts = {name: as_csv(rows) for name, rows in tables.items()}
        return quotasim.load(write(folder, nest(settings) | {"events": list(events)}, **texts))


def as_csv(rows):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *(["" if row.get(column) is None else row[column] for column in columns] for row in rows)]
    return "\n".join(",".join(map(str, line)) for line in lines)


class Tables(dict):
    """The columns of each result table."""


def outcome(scenario, seen_in=None):
    if seen_in:
        return seen_in(scenario)
    recorder = run(scenario).recorder
    return Tables(
        {
            name: {key: np.asarray(cells) for key, cells in recorder.arrow(name, 0).to_pydict().items()}
            for name in RESULTS
        }
    )


def differences(one, other, before=np.inf):
    """Return the columns in which two outcomes differ, in the years before one."""
    if not isinstance(one, Tables):
        return ["what is reported"] * (one != other)
    found = []
    for name in one:
        ours, theirs = (tables[name]["year"] < before for tables in (one, other))
        for column in one[name]:
            a, b = one[name][column][ours], other[name][column][theirs]
            is_figure = a.dtype.kind == "f"
            if a.shape != b.shape or not (np.allclose(a, b, 1e-7, 1e-7, True) if is_figure else (a == b).all()):
                found.append(f"{name}.{column}")
    return found


def starting_point(trial, needs):
    """Return the changes that set the scene for a trial, that scenario, and its outcome."""
    scene = trial.given | {key: value for need in needs for key, value in need.items()}
    if (name := repr((scene, trial.seen_in))) not in _loaded:
        scenario = from_files(scene)
        _loaded[name] = scenario, outcome(scenario, trial.seen_in)
    return scene, *_loaded[name]


def changes_of(trial):
    return {trial.key: trial.value} | trial.together


def event(trial, year):
    return [{"year": year, "set": {key: "" if value is None else value for key, value in changes_of(trial).items()}}]


def told_of(trial, make):
    """Return a scenario, or None if it is refused, and what was said of the trial's key."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            scenario, said = make(), []
        except quotasim.InputError as error:
            scenario, said = None, error.problems
    names = trial.key.rpartition(".")[2], f"{trial.key.partition('.')[0]}.csv has no"
    return scenario, [text for text in said + [str(w.message) for w in caught] if any(name in text for name in names)]


@each_trial
def test_it_moves_the_results_alike_by_file_override_and_event(trial):
    scene, scenario, before = starting_point(trial, trial.needs)
    in_file, said = told_of(trial, lambda: from_files(scene | changes_of(trial)))
    overridden, more = told_of(trial, lambda: scenario.override(changes_of(trial)))
    assert in_file and overridden and not [text for text in said + more if "no effect" in text]
    expected = outcome(in_file, trial.seen_in)
    assert differences(expected, before)
    assert not differences(outcome(overridden, trial.seen_in), expected)

    later, said = told_of(trial, lambda: from_files(scene, event(trial, LATER)))
    if later is None:
        assert any("describes the start" in text or "can change during a run" in text for text in said)
        return
    assert not [text for text in said if "no effect" in text]
    after = outcome(later, trial.seen_in)
    assert differences(after, before) and not differences(after, before, before=LATER)
    at_once = quotasim.Scenario(scenario._given, scenario.settings, scenario._frames, [Event(1, changes_of(trial), "")])
    unlike = differences(outcome(at_once, trial.seen_in), expected)
    assert bool(unlike) == bool(trial.history), unlike


@pytest.mark.parametrize(
    ("trial", "lacking"),
    [pytest.param(each, need, id=f"{each.key} without {', '.join(need)}") for each in TRIALS for need in each.needs],
)
def test_without_what_it_needs_it_moves_the_results_or_the_user_is_told_why_not(trial, lacking):
    scene, scenario, before = starting_point(trial, [need for need in trial.needs if need is not lacking])
    routes = {
        "file": lambda: from_files(scene | changes_of(trial)),
        "override": lambda: scenario.override(changes_of(trial)),
        "event": lambda: from_files(scene, event(trial, LATER)),
    }
    if any(in_schema(trial.key) in need.keys.split() and not need.in_files for need in NEEDS):
        del routes["file"]  # A file may hold it for the sake of an analysis.
    for route, make in routes.items():
        changed, said = told_of(trial, make)
        if changed is None:
            assert route != "file" and said, f"refused by {route}"
        else:
            is_told = any("no effect" in text and ", as " in text for text in said)
            assert is_told != bool(differences(outcome(changed, trial.seen_in), before)), f"by {route}: {said}"
