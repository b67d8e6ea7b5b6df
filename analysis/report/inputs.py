"""The report's last section: what went in, so that a reader can judge the results and repeat them."""

from typing import Any

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results
from ...scenarios.inputs.settings import flatten, setting_fields
from ..display.sheets import Sheet
from .page import Page

MOST_ROWS = 200


def add_inputs(page: Page, results: Results) -> None:
    page.section("inputs", "Inputs")
    page.say(
        f"Made by quotasim {results.version} with seed {results.seed} and {results.replicates:,} "
        f"replicate{'s' * (results.replicates > 1)}. Yearly tables kept: {', '.join(results.tables) or 'none'}."
    )
    try:
        tables, events = results.scenario.tables, results.scenario.events
    except InputError as error:
        page.say(f"The input tables could not be read back: {error}", kind="warning")
        tables, events = {}, []
    notes = list(results.settings.notes)
    for name, table in tables.items():
        counts = table.loc[table["note"] != "", "note"].value_counts().head(10) if "note" in table else {}
        notes += [f"{name}.csv, {count:,} of {len(table):,} rows: {note}" for note, count in counts.items()]
    page.add("<h3>Sources and assumed values</h3>")
    page.bullets(notes or ["The scenario has no notes."])
    page.sheet(Sheet("Events", ["year", "change"], [[str(e.year), _spelt(e.overrides)] for e in events], names=2))

    page.add("<h3>In full</h3>")
    cases = [[name, _spelt(overrides)] for name, overrides in results.cases.items()]
    page.sheet(_first_rows(Sheet("", ["case", "overrides"], cases, names=2)), "Cases")
    values = flatten(results.settings.model_dump(exclude={"name", "notes", "format", "files"}))
    fields = setting_fields()
    rows = [[key, _spelt(value), fields[key].description.replace("`", "")] for key, value in values.items()]
    page.sheet(Sheet("", ["setting", "value", "meaning"], rows, "Before each case's overrides.", 3), "Settings")
    for name, table in tables.items():
        first = table.head(MOST_ROWS).astype(object)
        rows = [[_spelt(cell) for cell in row] for row in first.where(first.notna(), None).itertuples(index=False)]
        page.sheet(_first_rows(Sheet("", list(table.columns), rows), len(table)), f"{name}.csv")


def _first_rows(sheet: Sheet, count: int = 0) -> Sheet:
    count = max(count, len(sheet.rows))
    note = f"The first {MOST_ROWS} of {count:,} rows. The folder of results has all." * (count > MOST_ROWS)
    return sheet._replace(rows=sheet.rows[:MOST_ROWS], note=note)


def _spelt(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_spelt(each)}" for key, each in value.items())
    if isinstance(value, list):
        return ", ".join(map(_spelt, value))
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
