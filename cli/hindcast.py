"""`quotasim hindcast`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from . import options
from .own_data import Column, DayFirst, Decimal, EffortUnit, Encoding, Prices, number, pairs
from .printing import print_remarks, print_sentences, say, shown_path
from .sheets import print_sheet


def command(
    logbook: Annotated[Path | None, Option(help="A folder from `metiers`, or a logbook with a metier column.")] = None,
    effort: Annotated[Path | None, Option(help="Table of effort by year, fleet or vessel, and metier.")] = None,
    landings: Annotated[Path | None, Option(help="Table of landings and value by the same, and species.")] = None,
    fit_to: Annotated[
        int | None, Option(metavar="YEAR", help="The last year to fit. By default, a third are left to score.")
    ] = None,
    behaviours: Annotated[
        str | None, Option(metavar="A,B", help="Of calibrated, metier and logit. By default, all.")
    ] = None,
    catch_rates: Annotated[
        bool, Option("--catch-rates", help="Tell the model the predicted year's catch rates, as well as its prices.")
    ] = False,
    blend: Annotated[bool, Option("--blend", help="Start from a fitted blend of the last two years' effort.")] = False,
    costs: Annotated[Path | None, Option(help="Table of known costs by fleet, vessel or metier.")] = None,
    cost_ratio: Annotated[
        list[str] | None,
        Option(metavar="COST=SHARE", help="Share of revenue for a cost that is not known, such as variable_cost=0.4."),
    ] = None,
    output: options.Output = None,
    overwrite: options.Overwrite = False,
    seed: Annotated[int, Option(metavar="N", help="Seed of the resampling behind the intervals.")] = 0,
    workers: options.Workers = None,
    column: Column = None,
    prices: Prices = None,
    effort_unit: EffortUnit = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    day_first: DayFirst = None,
) -> None:
    """Fit behaviours to early years of real effort, and score them on later ones against the same as last year."""
    from ..analysis.hindcast.hindcast import hindcast, require_room
    from ..analysis.hindcast.words import caption
    from ..scenarios.tables import ReadOptions

    folder = options.output_folder("hindcast", (logbook or effort or Path()).stem, output)
    require_room(folder, overwrite)
    ratios = pairs("--cost-ratio", cost_ratio, "variable_cost=0.4")
    found = hindcast(
        logbook=logbook,
        effort=effort,
        landings=landings,
        fit_to=fit_to,
        behaviours=behaviours,
        catch_rates=catch_rates,
        blend=blend,
        prices=prices,
        costs=costs,
        ratios={cost: number("--cost-ratio", share, float) for cost, share in ratios.items()},
        columns=pairs("--column", column, "metier=Gear"),
        effort_unit=effort_unit,
        options=ReadOptions(encoding, decimal, day_first),
        seed=seed,
        workers="auto" if workers is None else workers,
    )
    found.save(folder, overwrite)
    print_sentences([caption(found), found.told])
    for sheet in found.sheets():
        print_sheet(sheet)
    say("\nIn short")
    print_sentences(found.findings(), "- ")
    print_remarks([], found.notes)
    say(f'\nTo use the fitted values, give `import` --fitted "{shown_path(folder)}", or give any scenario')
    say("  " + " ".join(f"--set {key}={value}" for key, value in found.overrides.items()))
    say(f"\nResults are in {shown_path(folder)}")
