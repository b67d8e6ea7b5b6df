"""The arguments and options that commands share."""

import itertools
import re
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..scenarios.errors import InputError

RESULTS = Path("results")

Scenario = Annotated[
    str,
    Argument(metavar="SCENARIO", help="A folder, its scenario.toml, or south-east-trawl, sessf or two-areas."),
]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="DIR", help="Folder for results. By default, a new one in ./results.")
]
Folder = Annotated[Path, Argument(metavar="DIR", help="A folder of results.")]
Cases = Annotated[list[str] | None, Option(metavar="NAME", help="Show only this case. Repeatable.")]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a setting or cell, as in stocks.flathead.tac=2000. Repeatable."),
]
Seed = Annotated[int | None, Option("--seed", metavar="N", help="Seed of every draw. By default, the scenario's.")]
Replicates = Annotated[int, Option("--replicates", metavar="N", help="Runs of each case, with different luck.")]
Workers = Annotated[int | None, Option("--workers", metavar="N", help="Processes. By default, one for each core.")]
Format = Annotated[str, Option("--format", metavar="parquet|csv", help="Format of the result tables.")]
Tables = Annotated[
    list[str] | None, Option("--tables", metavar="A,B", help="Result tables to keep, such as stocks,vessels.")
]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace results already in the folder; other files stay.")]
Resume = Annotated[bool, Option("--resume", help="Finish the run that was broken off in the folder.")]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, as in tcp://HOST:8786.")
]


def output_folder(command: str, scenario: str, output: Path | None) -> Path:
    """Return `output`, or else a folder that does not exist yet, such as results/sessf-run-2."""
    if output is not None:
        return output
    source = Path(scenario).absolute()
    name = re.sub(r"[^\w.-]+", "-", (source.parent if source.suffix == ".toml" else source).resolve().name)
    folders = (RESULTS / f"{name}-{command}{f'-{number}' * (number > 1)}" for number in itertools.count(1))
    return next(folder for folder in folders if not folder.exists())


def for_run(
    command: str,
    scenario: str,
    output: Path | None,
    seed: int | None,
    replicates: int,
    workers: int | None,
    format: str,
    tables: list[str] | None,
    overwrite: bool,
    resume: bool,
    scheduler: str | None,
) -> dict[str, Any]:
    """Return the shared options as keywords for `quotasim.run`."""
    if resume and output is None:
        raise InputError("--resume needs the folder of the run to finish. Add -o DIR.")
    if scheduler is not None and workers is not None:
        raise InputError("--workers starts processes here, and --scheduler uses a cluster's. Give one or the other.")
    chosen = {"tables": [name.strip() for text in tables for name in text.split(",")]} if tables else {}
    return chosen | {
        "output": output_folder(command, scenario, output),
        "seed": seed,
        "replicates": replicates,
        "workers": "auto" if workers is None else workers,
        "format": format,
        "overwrite": overwrite,
        "resume": resume,
        "client": scheduler,
        "progress": True,
    }
