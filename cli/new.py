"""`quotasim new`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .printing import quoted, say


def command(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A new or empty folder.")],
    example: Annotated[
        str, Option("--from", metavar="EXAMPLE", help="south-east-trawl, sessf, two-areas, or a scenario's folder.")
    ] = "south-east-trawl",
    workbook: Annotated[bool, Option("--workbook", help="Put the tables in one Excel workbook.")] = False,
) -> None:
    """Start a scenario of your own from an example."""
    from ..scenarios.starting import new

    made = new(folder, example, workbook)
    say(f"Copied {example} to {folder}: {', '.join(sorted(path.name for path in made.iterdir()))}.")
    say(f"Edit those files, then:\n  quotasim check {quoted(folder)}\n  quotasim run {quoted(folder)}")
