"""`quotasim adapt`."""

from typing import Annotated

import typer

from ..scenarios.errors import InputError
from . import options
from .printing import finish, print_remarks, print_sentences, say
from .regimes import Trade, chosen_trade, load_for_regimes
from .sheets import print_sheet


def command(
    scenario: options.Scenario,
    fleet: Annotated[str | None, typer.Option(metavar="NAME", help="By default, the one most choked.")] = None,
    stock: Annotated[str | None, typer.Option(metavar="NAME", help="By default, the one that chokes it.")] = None,
    trade: Trade = None,
    year: Annotated[int | None, typer.Option(metavar="N", help="When effort is compared. By default, last.")] = None,
    points: Annotated[int, typer.Option(metavar="N", help="Multipliers to try from 0 to 1, before refining.")] = 41,
    output: options.Output = None,
    set_: options.Set = None,
    seed: options.Seed = None,
    replicates: options.Replicates = 1,
    workers: options.Workers = None,
    format: options.Format = "parquet",
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Find how much less of its choke stock a fleet must catch to fish as much under a discard ban."""
    from ..analysis.adaptation import adapt
    from ..scenarios.inputs.overrides import as_keys

    if "regime.discards" in as_keys(set_):
        raise InputError("adapt sets a ban against none, so --set regime.discards would do nothing. Leave it out.")
    shared = options.for_run(
        "adapt",
        scenario,
        output,
        seed,
        replicates,
        workers,
        format,
        tables=None,
        overwrite=overwrite,
        resume=False,
        scheduler=scheduler,
    )
    trade = chosen_trade(trade, as_keys(set_))
    adaptation = adapt(
        load_for_regimes(scenario, set_), fleet=fleet, stock=stock, trade=trade, year=year, points=points, **shared
    )
    print_sentences([adaptation.results.settings.name, adaptation.caption])
    for sheet in adaptation.sheets():
        print_sheet(sheet)
    say()
    print_sentences(adaptation.findings(), "- ")
    print_remarks(adaptation.caveats(), adaptation.results.settings.notes)
    finish(adaptation.results)
