"""`quotasim viability`."""

from typing import Annotated

from typer import Option

from . import options
from .printing import finish, say
from .sheets import print_table

_GRID = "A stock whose target F varies: STOCK, STOCK=A,B,C or STOCK=FIRST:LAST:COUNT. Repeat it for each stock."


def command(
    scenario: options.Scenario,
    grid: Annotated[list[str] | None, Option(metavar="STOCK=VALUES", help=_GRID)] = None,
    steps: Annotated[
        int | None, Option(metavar="N", help="Values of F for each stock, in place of the grid's.")
    ] = None,
    output: options.Output = None,
    set_: options.Set = None,
    seed: options.Seed = None,
    replicates: options.Replicates = 100,
    workers: options.Workers = None,
    format: options.Format = "parquet",
    tables: options.Tables = None,
    overwrite: options.Overwrite = False,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Find the target F that keeps stocks, vessels, crews and fish prices viable."""
    from ..analysis.display.style import save_with
    from ..analysis.eco_viability import viability
    from ..scenarios.scenario import load

    shared = options.for_run(
        "viability", scenario, output, seed, replicates, workers, format, tables, overwrite, resume, scheduler
    )
    found = viability(load(scenario, set_), grid, steps=steps, **shared)
    results = found.results
    say(f"{results.caption}\n{found.verdict()}")
    if exempt := results.settings.viability.exempt:
        say(f"Exempt from their limit biomass: {', '.join(exempt)}.")
    print_table(found.binding(), "Strategies, by the constraint that they break most often")
    shares = {_heading(name): ".0%" for name in found.grid.columns if name.startswith("p_")}
    if len(found.strategies):
        best = found.strategies.drop(columns="case").rename(columns=_heading)
        print_table(best, f"The best eco-viable strategies (yearly means, {results.settings.currency})", shares)
    elif len(domain := found.grid[found.grid["in_domain"]]):
        nearest = domain.nlargest(3, "p_viable").filter(regex="^[fp]_").rename(columns=_heading)
        print_table(nearest, "The nearest to eco-viable", shares)
    if len(found.differences):
        rows = found.differences.set_index("indicator").drop(columns="pairs").T.dropna().rename(columns=_heading)
        print_table(rows.reset_index(names=""), "Max Viab less Max NER under the same draws, with 95% intervals")
    save_with(results, found.figures())
    finish(results)


def _heading(column: str) -> str:
    kind, _, rest = column.partition("_")
    return f"{kind.upper()} {rest}" if kind in ("f", "p") else "NER" if column == "ner" else column
