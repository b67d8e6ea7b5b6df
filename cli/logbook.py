"""`quotasim logbook`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..scenarios.errors import InputError
from .printing import quoted, say


def command(
    file: Annotated[Path, Argument(help="The CSV file to write.")],
    hauls: Annotated[int, Option(help="Number of hauls.")] = 20_000,
    eflalo: Annotated[bool, Option("--eflalo", help="A row for each haul, in EFLALO's layout.")] = False,
    seed: Annotated[int, Option(help="Seed of the random draws.")] = 0,
) -> None:
    """Write a synthetic logbook with planted metiers, for trying `metiers` and `import`."""
    from ..analysis.conditioning.logbooks.synthetic import synthetic_logbook
    from ..scenarios.tables import write_csv

    if file.exists() or file.suffix.lower() == ".xlsx":
        raise InputError(f"{file} {'exists already' if file.exists() else 'would be CSV'}. Choose a new .csv file.")
    rows = synthetic_logbook(hauls, eflalo=eflalo, seed=seed)
    file.parent.mkdir(parents=True, exist_ok=True)
    write_csv(rows, file)
    say(f"Wrote {hauls:,} synthetic hauls to {file}.\nNext: quotasim metiers {quoted(file)} -o metiers")
