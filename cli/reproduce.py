"""`quotasim reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from ..scenarios.errors import require_empty
from . import options
from .printing import print_sentences, say, shown_path
from .sheets import print_sheet


def command(
    paper: Annotated[
        str | None, typer.Argument(metavar="[PAPER]", help="thebaud, briton, alzorriz or pascoe. By default, all.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="A new folder for tables and figures.")
    ] = None,
) -> None:
    """Compute the papers' results on the spot, and print them beside the published ones."""
    from ..analysis.published import PAPERS, paper_named, reproduce

    names = list(PAPERS) if paper is None else [paper_named(paper)]
    folder = options.output_folder("reproduce", "papers" if paper is None else names[0], output)
    require_empty(folder)
    for name in names:
        found = reproduce(name)
        print_sentences([found.citation])
        for sheet in found.sheets():
            print_sheet(sheet)
        say(f"\n{found.verdict()}\n")
        found.save(folder / name)
    say(f"Tables and figures are in {shown_path(folder)}")
