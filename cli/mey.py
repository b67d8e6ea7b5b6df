"""`quotasim mey`."""

from pathlib import Path
from typing import Annotated

import typer

from ..scenarios.errors import InputError
from . import options
from .printing import say, shown_path
from .sheets import print_table


def command(
    scenario: options.Scenario,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also save the tables and a figure here.")
    ] = None,
    set_: options.Set = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Find the effort by metier with the most profit in the long run."""
    from ..analysis.economic_yield import mey
    from ..scenarios.tables import write_csv

    if output and output.exists() and not output.is_dir():
        raise InputError(f"{output} is a file. Give -o a folder.")
    if output and output.exists() and any(output.iterdir()) and not overwrite:
        raise InputError(f"{output} already holds something. Choose a new or empty folder, or add --overwrite.")
    found = mey(scenario, set_)
    say(f"Maximum economic yield: {found.name}")
    print_table(found.totals, f"The fishery in a year (days, {found.currency})", {"vessels": ",.1f"})
    shown = found.metiers.drop(columns=["revenue_today", "revenue_mey", "unbounded"])
    print_table(shown, "Metiers (days)", {"vessels_today": ",.1f", "vessels_mey": ",.1f"})
    if len(found.stocks):
        print_table(found.stocks, "Stocks (b is spawning biomass; tonnes)", {"f_today": ".3f", "f_mey": ".3f"})
    for note in found.notes:
        say(f"\n{note}")
    if output:
        from ..analysis.display.style import save
        from ..analysis.economic_yield.plots import plot_mey_effort

        save({"mey": plot_mey_effort(found)}, output)
        for name, table in found.tables.items():
            write_csv(table, output / f"mey_{name}.csv")
        say(f"\nResults are in {shown_path(output)}")
