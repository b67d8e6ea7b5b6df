"""`quotasim explore`."""

from pathlib import Path
from typing import Annotated

import typer

from . import options


def command(
    scenario: options.Scenario,
    set_: options.Set = None,
    replicates: options.Replicates = 1,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Where each saved report gets a new folder.")
    ] = options.RESULTS,
    port: Annotated[int, typer.Option(metavar="N", help="Port on this machine; 0 is any that is free.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Open a page on which to move TACs, costs, prices and rules, and watch the results."""
    from ..analysis.what_if import explore

    explore(scenario, set_, replicates=replicates, output=output, port=port, browser=browser)
