"""`quotasim import`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..scenarios.errors import require_empty
from .own_data import Column, DayFirst, Decimal, EffortUnit, Encoding, Prices, number, pairs
from .printing import quoted, say
from .sheets import print_table

_STOCKS_SHOWN = 12


def command(
    output: Annotated[Path, Option("--output", "-o", help="A new folder for the scenario.")],
    logbook: Annotated[Path | None, Option(help="A folder from `metiers`, or a logbook with a metier column.")] = None,
    effort: Annotated[Path | None, Option(help="Table of effort by fleet or vessel, and metier.")] = None,
    landings: Annotated[Path | None, Option(help="Table of landings and value by the same, and species.")] = None,
    assessment: Annotated[
        list[str] | None, Option(metavar="[NAME=]FILE", help="An FLR stock or a Report.sso. May be repeated.")
    ] = None,
    ranges: Annotated[Path | None, Option(help="Table of the FLR stocks' plusgroup, minfbar and maxfbar.")] = None,
    names: Annotated[Path | None, Option(help="Table of stock, landings and assessment, to match names.")] = None,
    year: Annotated[int | None, Option(help="The base year. By default, the last with effort and landings.")] = None,
    assessment_year: Annotated[int | None, Option(help="Take the stocks from this year instead.")] = None,
    tacs: Annotated[Path | None, Option(help="Table of stock, year and tac, in tonnes.")] = None,
    leave_out: Annotated[
        list[str] | None,
        Option(metavar="KIND=NAMES", help="Gears, metiers, fleets or vessels to leave out, such as gear=OTM,PTM."),
    ] = None,
    costs: Annotated[
        Path | None, Option(help="Table of costs by fleet, vessel or metier, or of the Annual Economic Report.")
    ] = None,
    cost_ratio: Annotated[
        list[str] | None,
        Option(metavar="COST=SHARE", help="Share of revenue for a cost that is not known, such as fixed_cost=0.2."),
    ] = None,
    fitted: Annotated[Path | None, Option(help="A folder from `hindcast`, whose fitted behaviour to take.")] = None,
    name: Annotated[str | None, Option(help="The scenario's title. By default, the folder's name.")] = None,
    currency: Annotated[str, Option(help="The unit of money, for labels.")] = "money",
    workbook: Annotated[bool, Option("--workbook", help="Write the tables as one xlsx workbook.")] = False,
    column: Column = None,
    prices: Prices = None,
    effort_unit: EffortUnit = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    day_first: DayFirst = None,
) -> None:
    """Build a scenario from a clustered logbook or from effort and landings, and from stock assessments."""
    from ..analysis.conditioning.importing import base_year, import_scenario
    from ..analysis.hindcast.fitted_file import read_fitted, with_fitted
    from ..scenarios.tables import ReadOptions

    require_empty(output)
    ratios = pairs("--cost-ratio", cost_ratio, "fixed_cost=0.2")
    behaviour = read_fitted(fitted) if fitted else None
    scenario = import_scenario(
        logbook=logbook,
        effort=effort,
        landings=landings,
        assessments=[_named(text) for text in assessment or []],
        ranges=ranges,
        names=names,
        prices=prices,
        costs=costs,
        tacs=tacs,
        leave_out=_unwanted(leave_out or []),
        ratios={cost: number("--cost-ratio", share, float) for cost, share in ratios.items()},
        columns=pairs("--column", column, "metier=Gear"),
        effort_unit=effort_unit,
        year=year,
        assessment_year=assessment_year,
        name=name or output.resolve().name,
        currency=currency,
        options=ReadOptions(encoding, decimal, day_first),
    )
    scenario = with_fitted(scenario, behaviour) if behaviour else scenario
    scenario.save(output, workbook)
    tables = scenario.tables
    sizes = {"Vessels": tables["vessels"], "metiers": set(tables["activity"]["metier"]), "stocks": tables["stocks"]}
    say(f"Base year {scenario.settings.start_year}. " + ", ".join(f"{n}: {len(s):,}" for n, s in sizes.items()) + ".")
    stocks = base_year(scenario)
    shown = stocks.loc[(stocks.index < _STOCKS_SHOWN) | (stocks["model"] == "age") | stocks["tac"].notna()]
    print_table(shown.dropna(axis="columns", how="all"), "Tonnes, and money a tonne")
    if len(shown) < len(stocks):
        say(f"Static stocks with no quota that are not shown: {len(stocks) - len(shown):,}.")
    say("\n- ".join(["\nNotes, kept in scenario.toml:", *scenario.settings.notes]))
    say(f"\nWrote {output}. Check the assumed TACs and costs there.\nNext: quotasim compare {quoted(output)}")


def _unwanted(texts: list[str]) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for text in texts:
        for kind, listing in pairs("--leave-out", [text], "gear=OTM,PTM").items():
            names.setdefault(kind, []).extend(name.strip() for name in listing.split(",") if name.strip())
    return names


def _named(text: str) -> tuple[str, str]:
    name, equals, file = text.partition("=")
    return (name.strip(), file) if equals and not Path(text).exists() else ("", text)
