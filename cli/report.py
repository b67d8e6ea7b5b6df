"""`quotasim report`."""

from pathlib import Path
from typing import Annotated

import typer

from . import options
from .printing import say, shown_path


def command(
    folder: options.Folder,
    case: options.Cases = None,
    vessel: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Keep this vessel if the explorer samples. Repeatable.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="In place of DIR/report.html.")
    ] = None,
) -> None:
    """Write one HTML file that shows a folder of results, and works offline."""
    from ..analysis.report import write_report

    say(f"Wrote {shown_path(write_report(folder, output, cases=case, vessels=vessel or ()))}")
