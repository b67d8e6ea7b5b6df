"""`quotasim compare`."""

from typing import Annotated

import typer

from . import options
from .printing import finish, print_remarks, print_sentences, say, shown_path
from .regimes import Trade, chosen, chosen_trade, load_for_regimes
from .sheets import print_sheet


def command(
    scenario: options.Scenario,
    trade: Trade = None,
    discards: Annotated[
        str | None, typer.Option(metavar="A,B", help="Of allowed and banned. By default, both.")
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
    """Compare tradable and non-tradable quota, with discards allowed and banned."""
    from ..analysis.compare import compare
    from ..analysis.comparison.words import caveats, findings, period
    from ..scenarios.inputs.overrides import as_keys

    keys = as_keys(set_)
    trade, discards = chosen_trade(trade, keys), chosen("discards", discards, keys)
    shared = options.for_run(
        "compare", scenario, output, seed, replicates, workers, format, tables, overwrite, resume, scheduler
    )
    comparison = compare(load_for_regimes(scenario, set_), trade=trade, discards=discards, **shared)
    results = comparison.results
    print_sentences([results.caption, period(comparison)])
    for sheet in comparison.sheets():
        print_sheet(sheet)
    say("\nIn short")
    print_sentences(findings(comparison), "- ")
    print_remarks(caveats(comparison), results.settings.notes)
    assert results.folder
    say(f"\nOpen {shown_path(results.folder / 'report.html')} in a browser. For one vessel, try")
    for vessel in comparison.vessels.nlargest(1, "npv")["vessel"]:
        say(f'  quotasim vessel "{shown_path(results.folder)}" "{vessel}"')
    finish(results)
