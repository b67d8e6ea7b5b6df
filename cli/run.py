"""`quotasim run`."""

from typing import Annotated

import typer

from ..scenarios.errors import InputError
from . import options
from .printing import finish, print_remarks, say
from .sheets import print_table

MOST_ROWS = 40


def command(
    scenario: options.Scenario,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B", help="A case for each value, or for FIRST:LAST:COUNT. Repeat it for a grid."),
    ] = None,
    output: options.Output = None,
    set_: options.Set = None,
    seed: options.Seed = None,
    replicates: options.Replicates = 1,
    workers: options.Workers = None,
    format: options.Format = "parquet",
    tables: options.Tables = None,
    overwrite: options.Overwrite = False,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Simulate a scenario, or a grid of cases."""
    from ..analysis.cases.stocks import static_note, static_warnings, units_note
    from ..analysis.overview import overview
    from ..scenarios.experiments import run
    from ..scenarios.experiments.cases import as_grid
    from ..scenarios.inputs.overrides import as_keys
    from ..scenarios.scenario import load

    for key in as_keys(set_).keys() & as_grid(vary).keys():
        raise InputError(f"{key} is in both --set and --vary. Keep one.")
    shared = options.for_run(
        "run", scenario, output, seed, replicates, workers, format, tables, overwrite, resume, scheduler
    )
    results = run(load(scenario, set_), vary=vary, **shared)
    say(results.caption)
    for title, table in overview(results).items():
        print_table(table.head(MOST_ROWS), title)
        if len(table) > MOST_ROWS:
            say(f"... and {len(table) - MOST_ROWS:,} more rows.")
    notes = [static_note(results.scenario), units_note(results.scenario)]
    print_remarks(static_warnings(results, results.cases), filter(None, notes))
    finish(results)
