"""`quotasim metiers`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..scenarios.errors import InputError, require_empty
from .own_data import Column, DayFirst, Decimal, EffortUnit, Encoding, Prices, number, pairs
from .printing import quoted, say
from .sheets import print_table

if TYPE_CHECKING:
    from ..analysis.conditioning.logbooks import Metiers


def command(
    logbook: Annotated[Path, Argument(help="A long or EFLALO logbook; or an earlier result, to apply your edits.")],
    output: Annotated[Path | None, Option("--output", "-o", help="A new folder. By default, metiers.")] = None,
    group: Annotated[
        list[str] | None, Option(metavar="NAME=GEARS", help="Gears to cluster together, such as trawl=OTB,OTT.")
    ] = None,
    k: Annotated[
        list[str] | None,
        Option("--k", "-k", metavar="[GROUP=]N", help="Number of clusters. By default the silhouette chooses."),
    ] = None,
    max_k: Annotated[int | None, Option(help="The most clusters to try in a group. By default, 15.")] = None,
    distance: Annotated[str | None, Option(help="euclidean (the default) or manhattan.")] = None,
    pca: Annotated[float | None, Option(help="Cluster principal components with this share of variance.")] = None,
    fleets: Annotated[int | None, Option(help="Fleets in each gear group. By default the silhouette chooses.")] = None,
    seed: Annotated[int | None, Option(help="Seed of the samples. By default, 0.")] = None,
    column: Column = None,
    prices: Prices = None,
    effort_unit: EffortUnit = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    day_first: DayFirst = None,
) -> None:
    """Find metiers and fleets in a logbook, by clustering hauls on their landed value."""
    from ..analysis.conditioning.logbooks import find_metiers, read_logbook, save_metiers, update_metiers
    from ..scenarios.tables import ReadOptions

    options = ReadOptions(encoding, decimal, day_first)
    groups = {name: gears.split(",") for name, gears in pairs("--group", group, "trawl=OTB,OTT").items()}
    settings = {
        "groups": groups or None,
        "k": _counts(k),
        "max_k": max_k,
        "distance": distance,
        "pca": pca,
        "seed": seed,
    }
    stated = {name: value for name, value in settings.items() if value is not None}
    if logbook.is_dir():
        if stated or output or column or prices or effort_unit not in (None, "days"):
            raise InputError(
                f"{logbook} is clustered already, so only --fleets applies. For the rest, give the logbook."
            )
        folder, metiers = logbook, update_metiers(logbook, fleets=fleets, options=options)
    else:
        require_empty(folder := output or Path("metiers"))
        columns = pairs("--column", column, "vessel=BOAT")
        read = read_logbook(logbook, columns=columns, prices=prices, effort_unit=effort_unit, options=options)
        metiers = find_metiers(read, fleets=fleets, **stated)
        save_metiers(metiers, folder)
    _show(metiers, folder)


def _counts(texts: list[str] | None) -> int | dict[str, int] | None:
    if texts and len(texts) == 1 and "=" not in texts[0]:
        return number("--k", texts[0], int)
    return {name: number("--k", text, int) for name, text in pairs("--k", texts, "OTB=4").items()} or None


def _show(metiers: "Metiers", folder: Path) -> None:
    logbook, hauls = metiers.logbook, metiers.hauls
    years = " to ".join(map(str, sorted({hauls["year"].min(), hauls["year"].max()})))
    say(f"{len(hauls):,} hauls by {len(metiers.fleets):,} vessels, {years}.")
    say(f"Rows set aside: {len(logbook.set_aside):,}{', listed in set_aside.csv' * bool(logbook.reasons)}.")
    for reason, count in logbook.reasons.items():
        say(f"  {reason}: {count:,}")
    for note in logbook.notes:
        say(note)
    print_table(metiers.metier_summary(), "Metiers, and what makes up their landed value")
    print_table(metiers.fleet_summary(), "Fleets, and where their effort goes")
    say(f"\nTables and figures are in {folder}. To rename, merge or split, edit clusters.csv or fleets.csv there;")
    say(f"`quotasim metiers {quoted(folder)}` then shows the result.")
    say(f"Next: quotasim import --logbook {quoted(folder)} -o fishery")
