"""`quotasim compare`."""

from typing import Annotated

import typer

from ..analysis.display.quoting import typed
from . import options
from .printing import exit_if_failed, print_remarks, print_sentences, say, shown_path
from .regimes import chosen, chosen_trade, load_for_regimes, names_standard, refuse_overruled
from .sheets import print_sheet


def command(
    scenario: options.Scenario,
    trade: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Of none, within_fleet, open and sales. By default, none and open."),
    ] = None,
    discards: Annotated[
        str | None, typer.Option(metavar="A,B", help="Of allowed and banned. By default, both.")
    ] = None,
    regimes: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="The scenario's named regimes, or all. Add standard to keep the usual four."),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Also print the tables by fleet and stock, and all the scenario's notes.")
    ] = False,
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
    from ..analysis.cases.caveats import provenance
    from ..analysis.compare import compare
    from ..analysis.compare.choosing import choose_cases
    from ..analysis.comparison.caveats import caveats, remarks
    from ..analysis.comparison.tables import summary_sheets
    from ..analysis.comparison.words import findings, period
    from ..scenarios.inputs.overrides import as_keys

    keys = as_keys(set_)
    if names_standard(regimes):
        trade, discards = chosen_trade(trade, keys), chosen("discards", discards, keys)
        keys = {key: value for key, value in keys.items() if key not in ("regime.trade", "regime.discards")}
    shared = options.for_run(
        "compare", scenario, output, seed, replicates, workers, format, tables, overwrite, resume, scheduler
    )
    loaded = load_for_regimes(scenario, set_)
    refuse_overruled(keys, choose_cases(loaded, regimes, trade, discards)[0])
    comparison = compare(loaded, trade=trade, discards=discards, regimes=regimes, **shared)
    results = comparison.results
    print_sentences([results.caption, period(comparison)])
    for sheet in comparison.sheets() if full else summary_sheets(comparison):
        print_sheet(sheet)
    say()
    print_sentences([*findings(comparison), *remarks(comparison)], "- ")
    print_remarks(caveats(comparison), results.settings.notes if full else filter(None, [provenance(results.settings)]))
    assert results.folder
    rest = "" if full else ", or add --full, for the rest"
    say(f"\nOpen {shown_path(results.folder / 'report.html')} in a browser{rest}.")
    for vessel in comparison.vessels.nlargest(1, "npv")["vessel"]:
        say(f"For one vessel: quotasim vessel {typed(shown_path(results.folder), 'DIR')} {typed(vessel, 'VESSEL')}")
    if loaded.regimes and regimes is None:
        say(f"For the scenario's own regimes ({', '.join(loaded.regimes)}), add --regimes all.")
    exit_if_failed(results)
