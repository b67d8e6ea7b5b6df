"""`quotasim strategies`."""

from pathlib import Path
from typing import Annotated

import typer

from ..scenarios.errors import InputError
from . import options
from .printing import finish, say
from .sheets import print_table


def command(
    scenario: options.Scenario,
    only: Annotated[str | None, typer.Option(metavar="S1,S2", help="Run some of the twelve strategies.")] = None,
    from_: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="Your own strategies: TOML, with a table for each.")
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
    """Rank harvest strategies on profit, biomass, fleet size and discards."""
    from ..analysis.display.numerals import money_unit
    from ..analysis.display.style import save_with
    from ..analysis.strategies.harvest import read_strategies, strategies
    from ..analysis.strategies.outcomes import OUTCOMES
    from ..analysis.strategies.plots import strategy_figures

    if only is not None and from_:
        raise InputError("Give --only or --from, not both. In the file, an empty table such as [S1] is that strategy.")
    shared = options.for_run(
        "strategies", scenario, output, seed, replicates, workers, format, tables, overwrite, resume, scheduler
    )
    cases = read_strategies(from_) if from_ else only
    results = strategies(scenario, set_, cases=cases, **shared)
    ranking, currency = results.summaries["strategies"], results.settings.currency
    save_with(results, strategy_figures(ranking, currency))

    money = [name for name in OUTCOMES if name != "fleet_reduction"]
    size, unit = money_unit(float(ranking[money].abs().to_numpy().max()), currency)
    shown = ranking.loc[:, ["case", "description", *OUTCOMES, "efficiency", "rank"]]
    shown[money] /= size
    say(results.caption)
    title = f"Outcomes from year {results.details['first_year']} ({unit}; fleet reduction in %)"
    print_table(shown, title, dict.fromkeys(money, ",.2f") | {"fleet_reduction": ".1f", "efficiency": ".4f"})
    say()
    for note in results.details["notes"]:
        say(note)
    if results.replicates > 1:
        say("Figures are means of replicates. summary/strategies.csv has their 95% intervals.")
    finish(results)
