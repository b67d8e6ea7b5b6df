"""`quotasim compare`."""

import warnings
from typing import TYPE_CHECKING, Annotated

import typer

from ..scenarios.errors import InputError
from . import options
from .printing import finish, say, shown_path
from .sheets import print_remarks, print_sentences, print_sheet

if TYPE_CHECKING:
    from ..scenarios.scenario import Scenario

Trade = Annotated[
    str | None, typer.Option(metavar="A,B", help="Of none, within_fleet and open. By default, none and open.")
]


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
    from ..analysis.comparison_words import caveats, findings, period
    from ..scenarios.overrides import as_keys

    keys = as_keys(set_)
    trade, discards = chosen_trade(trade, keys), _chosen("discards", discards, keys)
    shared = (output, seed, replicates, workers, format, tables, overwrite, resume, scheduler)
    comparison = compare(
        load_for_regimes(scenario, set_),
        trade=trade,
        discards=discards,
        **options.for_run("compare", scenario, *shared),
    )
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


def load_for_regimes(scenario: str, overrides: list[str] | None) -> "Scenario":
    """Load without the warning that `discards_earn` is idle in the scenario's own regime, since others will be run."""
    from ..scenarios.scenario import load

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "behaviour.discards_earn has no effect")
        return load(scenario, overrides)


def chosen_trade(trade: str | None, keys: dict[str, str]) -> str | None:
    """Return the kinds of trade to compare. One that is named in --set is compared with none."""
    return "none," * ("regime.trade" in keys) + chosen if (chosen := _chosen("trade", trade, keys)) else chosen


def _chosen(name: str, given: str | None, keys: dict[str, str]) -> str | None:
    """Every case sets its own regime, so one in --set can only mean which to compare."""
    if given is not None and f"regime.{name}" in keys:
        raise InputError(f"--{name} and --set regime.{name} both choose the regimes. Keep one.")
    return keys.get(f"regime.{name}", given)
