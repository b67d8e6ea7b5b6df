"""`quotasim vessel`."""

from typing import Annotated

import typer

from ..scenarios.errors import InputError
from . import options
from .printing import print_remarks, print_sentences, say, shown_path
from .sheets import print_sheet


def command(
    folder: options.Folder,
    name: Annotated[str, typer.Argument(metavar="NAME", help='A vessel, such as "trawler 1".')],
    case: options.Cases = None,
    replicate: Annotated[int, typer.Option(metavar="N", help="The replicate to show, from 0.")] = 0,
    year: Annotated[int | None, typer.Option(metavar="N", help="Whose seasons to show. By default, the last.")] = None,
) -> None:
    """Show one vessel's effort, catch against quota, trades and profit, year by year and across regimes."""
    from ..analysis.display.style import save_with
    from ..analysis.trajectory import vessel

    trajectory = vessel(folder, name, cases=case, replicate=replicate, year=year)
    if year is not None and trajectory.seasons == 1:
        raise InputError("--year chooses whose seasons to show, and this scenario has one season a year. Leave it out.")
    print_sentences([trajectory.caption])
    for sheet in trajectory.sheets():
        print_sheet(sheet)
    lacking = [name for name in ("activity", "catches", "trades") if name not in trajectory.results.tables]
    warnings = [f"These tables were not kept, so are not shown: {', '.join(lacking)}."] * bool(lacking)
    print_remarks(warnings, trajectory.results.settings.notes)
    say()
    for path in save_with(trajectory.results, trajectory.figures()):
        say(f"Saved {shown_path(path)}")
