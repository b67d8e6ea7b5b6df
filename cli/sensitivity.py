"""`quotasim sensitivity`."""

from typing import Annotated

from typer import Option

from . import options
from .printing import finish, print_remarks, print_sentences, say, shown_path
from .regimes import load_for_regimes
from .sheets import print_sheet


def command(
    scenario: options.Scenario,
    range_: Annotated[
        list[str] | None,
        Option(
            "--range",
            metavar="KEY=LOW:HIGH",
            help="An input to vary; or KEY=x0.8:x1.2 for multiples of cells, or KEY=A,B,C. Repeatable. By default, "
            "all that is marked as assumed, and the behaviours.",
        ),
    ] = None,
    assumed: Annotated[bool, Option("--assumed", help="Vary the default inputs as well as those of --range.")] = False,
    measure: Annotated[
        str, Option(metavar="NAME", help="A measure of `compare`, such as npv, discards or final_biomass.")
    ] = "total_surplus",
    effect: Annotated[
        str, Option(metavar="trade|ban|none", help="Whose effect on the measure is the answer; none for its level.")
    ] = "trade",
    method: Annotated[
        str, Option(metavar="morris|sobol", help="Morris ranks inputs cheaply; Sobol shares out the variance.")
    ] = "morris",
    samples: Annotated[
        int | None, Option(metavar="N", help="Morris's trajectories (12), or Sobol's base points (256).")
    ] = None,
    output: options.Output = None,
    set_: options.Set = None,
    seed: options.Seed = None,
    replicates: options.Replicates = 1,
    workers: options.Workers = None,
    format: options.Format = "parquet",
    overwrite: options.Overwrite = False,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Find which assumptions the gain from trade hangs on, and whether its sign holds."""
    from ..analysis.cases.caveats import regime_exceptions, run_faults
    from ..analysis.report import write_report
    from ..analysis.sensitivity import sensitivity
    from ..analysis.sensitivity.words import caption

    shared = options.for_run(
        "sensitivity", scenario, output, seed, replicates, workers, format, None, overwrite, resume, scheduler
    )
    loaded = load_for_regimes(scenario, set_)
    found = sensitivity(
        loaded, range_, assumed=assumed, measure=measure, effect=effect, method=method, samples=samples, **shared
    )
    report = write_report(found.results)
    print_sentences([found.results.caption, caption(found)])
    for sheet in found.sheets():
        print_sheet(sheet)
    say("\nIn short")
    print_sentences(found.findings(), "- ")
    print_remarks([*run_faults(found.results), *regime_exceptions(loaded)], [*loaded.settings.notes, *found.notes])
    say(f"\nOpen {shown_path(report)} in a browser.")
    finish(found.results)
