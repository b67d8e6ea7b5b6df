"""`quotasim advice`."""

from typing import Annotated

from typer import Option

from . import options
from .printing import finish, print_remarks, print_sentences, say
from .regimes import load_for_regimes
from .sheets import print_sheet


def command(
    scenario: options.Scenario,
    restrictive: Annotated[
        str | None, Option(metavar="A,B", help="The quotas that can stop a fleet. By default, all.")
    ] = None,
    year: Annotated[
        int | None, Option(metavar="N", help="The year of the advice. By default, the first with TACs.")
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
    """Run ICES's mixed-fisheries scenarios, beside fleets that plan within their quota and fleets that trade."""
    from ..analysis.advice import advice
    from ..analysis.advice.cases import for_advice
    from ..analysis.advice.words import caption
    from ..analysis.cases.caveats import run_faults
    from ..scenarios.inputs.overrides import as_keys

    overrides = [f"{key}={value}" for key, value in for_advice(as_keys(set_)).items()]
    if workers is None and scheduler is None and replicates == 1:
        workers = 1  # One year of each case is done before a second process has started.
    shared = options.for_run(
        "advice", scenario, output, seed, replicates, workers, format, tables, overwrite, resume, scheduler
    )
    found = advice(load_for_regimes(scenario, overrides), restrictive=restrictive, year=year, **shared)
    print_sentences([found.results.settings.name, caption(found)])
    for sheet in found.sheets():
        print_sheet(sheet)
    say("\nIn short")
    print_sentences(found.findings(), "- ")
    print_remarks(run_faults(found.results), found.results.settings.notes)
    finish(found.results)
