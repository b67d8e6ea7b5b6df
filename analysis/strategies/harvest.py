"""The twelve harvest strategies of Pascoe et al. (2020, Table 1), or a user's own, run on any scenario and ranked."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...agents.management.rules import NONE
from ...arrays import Flags
from ...scenarios.building.policy import most_valuable
from ...scenarios.errors import InputError, suggest
from ...scenarios.experiments import Results, run
from ...scenarios.inputs.folder import MOST_SETTINGS_BYTES
from ...scenarios.inputs.overrides import Overrides, as_keys, layered
from ...scenarios.scenario import Scenario, load
from ...scenarios.tables import fold, read_text
from ..economic_yield import mey
from .outcomes import DESIRABLE, NEEDED, first_year, outcomes, rank

PRIMARY = 3  # S6's primary species are each gear's top so many. The paper does not say; this is S10's number.


class Strategy(NamedTuple):
    description: str
    rule: str
    target: str = "mey"
    perfect_transfer: bool = False
    interval: int = 1
    top_species: int | None = None
    secondary_target: str | None = None


TABLE_1 = {
    "S1": Strategy("constant F, MEY, perfect transfer", "constant_f", perfect_transfer=True),
    "S2": Strategy("constant F, MEY", "constant_f"),
    "S3": Strategy("hockey stick, MEY", "hockey_stick"),
    "S4": Strategy("hockey stick, MEY, 3-year TACs", "hockey_stick", interval=3),
    "S5": Strategy("hockey stick, proxy", "hockey_stick", "proxy"),
    "S6": Strategy("hockey stick, proxy or MSY", "hockey_stick", "proxy", secondary_target="msy"),
    "S7": Strategy("linear, MEY", "linear"),
    "S8": Strategy("linear, proxy", "linear", "proxy"),
    "S9": Strategy("linear, MEY, perfect transfer", "linear", perfect_transfer=True),
    "S10": Strategy("constant F, MEY, top 3 species", "constant_f", top_species=3),
    "S11": Strategy("constant F, MEY, top 2 species", "constant_f", top_species=2),
    "S12": Strategy("constant F, MEY, top species", "constant_f", top_species=1),
}


def strategies(
    scenario: str | Path | Scenario,
    overrides: Overrides | None = None,
    *,
    cases: Iterable[str] | Mapping[str, Overrides | None] | None = None,
    **options: Any,
) -> Results:
    """Run harvest strategies, and rank them in `summaries["strategies"]`. `options` are those of `run`.

    `cases` is some of "S1" to "S12", by default all; or overrides by name, in which `like` names one to start from.
    """
    scenario, listed = load(scenario, overrides), _listed(cases)
    built = {name: _overrides(scenario, name, keys) for name, keys in listed.items()}
    _refuse_clashes(as_keys(overrides), built)
    if (tables := options.get("tables")) is not None:
        options["tables"] = [*([tables] if isinstance(tables, str) else tables), *NEEDED]
    results = run(scenario, cases=built, **options)

    runs = outcomes(results)
    ranking, described = rank(runs), {name: _description(keys) for name, keys in listed.items()}
    ranking.insert(1, "description", [described.get(case, "") for case in ranking["case"]])
    notes = _notes(scenario, built, any("like" in keys for keys in listed.values()))
    if (ranking[DESIRABLE].to_numpy() < 0).any():
        notes.append("Profit or biomass gain is negative in some case, so DEA counts it from the worst case.")
    details = {"first_year": first_year(results), "notes": notes}
    results.store("strategies", {"strategies": ranking, "outcomes": runs}, details)
    return results


def read_strategies(path: Path) -> dict[str, Any]:
    """Return the strategies of a TOML file, which has a table of overrides for each."""
    try:
        document = tomllib.loads("\n".join(read_text(path, most_bytes=MOST_SETTINGS_BYTES).splitlines()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f'{path.name}: {error}. Write key = value, with text in "quotes".') from None
    for key in (key for key, value in document.items() if not isinstance(value, dict)):
        raise InputError(f'{path.name}: "{key}" belongs to no strategy. Start each with its name in brackets: [mine].')
    return document


def _listed(cases: Iterable[str] | Mapping[str, Overrides | None] | None) -> dict[str, dict[str, Any]]:
    """Return each case's keys. One that has none and a name from Table 1 is that strategy."""
    if isinstance(cases, Mapping):
        listed = {str(name): as_keys(keys) for name, keys in cases.items()}
        listed = {name: keys or ({"like": name} if name.upper() in TABLE_1 else {}) for name, keys in listed.items()}
    else:
        names = TABLE_1 if cases is None else cases.split(",") if isinstance(cases, str) else cases
        listed = {str(name).strip().upper(): {"like": name} for name in names}
    if not listed:
        raise InputError("There are no strategies to run. Name at least one.")
    for keys in (keys for keys in listed.values() if "like" in keys):
        given = str(keys["like"]).strip()
        keys["like"] = given.upper()
        if keys["like"] not in TABLE_1:
            raise InputError(f'There is no strategy "{given}". They run from S1 to S12.{suggest(given, TABLE_1)}')
    return listed


def _overrides(scenario: Scenario, name: str, keys: dict[str, Any]) -> dict[str, Any]:
    own = {key: value for key, value in keys.items() if key != "like"}
    if "like" not in keys:
        return own
    dynamic = ~scenario.fishery.is_static()
    if not dynamic.any():
        raise InputError(f"{name} needs a stock that responds to fishing, and every stock here is static.")
    strategy = TABLE_1[keys["like"]]
    management = {"stocks": "all"} | {
        key: getattr(strategy, key) for key in ("rule", "target", "interval", "top_species")
    }
    managed = dynamic | (scenario.fishery.policy["rule"] != NONE)
    if strategy.top_species and not _top(scenario, managed, strategy.top_species)[dynamic].any():
        management = {"rule": "none", "top_species": strategy.top_species}  # Only static stocks keep their TACs.
    settings = {f"management.{key}": value for key, value in management.items()}
    if _all_recursive(scenario):
        settings |= {"regime.trade": "none", "regime.allocation": "last_catch" if strategy.perfect_transfer else "mey"}
    else:
        settings["regime.trade"] = "open" if strategy.perfect_transfer else "within_fleet"
    inherited = settings | _stock_cells(scenario, strategy)
    return layered(inherited, own)


def _stock_cells(scenario: Scenario, strategy: Strategy) -> dict[str, Any]:
    """Return overrides that put every dynamic stock under the strategy, whatever stocks.csv says of it."""
    fishery = scenario.fishery
    dynamic, stocks = ~fishery.is_static(), scenario.tables["stocks"].set_index("stock").loc[fishery.stock_names]
    # A stock that a strategy leaves without quota has no quota to lease, hence `fixed_lease_price`.
    cleared = ("tac", "rule", "target", "target_f", "target_biomass", "fixed_lease_price")
    cells: dict[str, Any] = {}
    for column in (name for name in cleared if name in stocks):
        stated = dynamic & (stocks[column].notna() & (stocks[column] != "")).to_numpy()
        cells |= {f"stocks.{stock}.{column}": None for stock in stocks.index[stated]}
    if strategy.secondary_target:
        secondary = np.flatnonzero(dynamic & ~_top(scenario, dynamic, PRIMARY))
        cells |= {f"stocks.{fishery.stock_names[s]}.target": strategy.secondary_target for s in secondary}
    return cells


def _top(scenario: Scenario, among: Flags, count: int) -> Flags:
    metiers = scenario.tables.get("metiers", {})
    gear_of = dict(zip(metiers["metier"], metiers["gear"], strict=True)) if "gear" in metiers else {}
    return most_valuable(scenario.fishery, gear_of, among, count)


def _refuse_clashes(asked: Mapping[str, Any], cases: Mapping[str, Mapping[str, Any]]) -> None:
    """An override that every case replaces would be ignored."""

    def replaces(key: str, other: str) -> bool:
        table, wildcard, column = key.partition(".*.")
        return other.startswith(f"{table}.") and other.endswith(f".{column}") if wildcard else fold(key) == fold(other)

    for key in asked:
        if all(any(replaces(key, other) for other in keys) for keys in cases.values()):
            raise InputError(
                f"Override {key}: every strategy sets this itself. To change it, list your own strategies (--from), "
                'each with like = "S1" or another to start from.'
            )


def _notes(scenario: Scenario, cases: Mapping[str, Mapping[str, Any]], from_table_1: bool) -> list[str]:
    notes = []
    if from_table_1 and _all_recursive(scenario):
        notes.append("Quota stays with the metier that has it at MEY; perfect transfer follows last year's catch.")
    elif from_table_1:
        notes.append("Quota is leased within fleets; under perfect transfer, between them too.")
    if scenario.fishery.policy["banned"].all() and not any("regime.discards" in keys for keys in cases.values()):
        notes.append("The scenario bans over-quota discards. Set regime.discards=allowed to weigh them.")
    if any("mey" in keys.values() for keys in cases.values()):
        notes += [f"In the MEY behind these strategies: {note[0].lower()}{note[1:]}" for note in mey(scenario).notes]
    return notes


def _description(keys: Mapping[str, Any]) -> str:
    start = [TABLE_1[keys["like"]].description] if "like" in keys else []
    return ", ".join(start + [f"{key}={value}" for key, value in keys.items() if key != "like"]) or "as it stands"


def _all_recursive(scenario: Scenario) -> bool:
    return bool(scenario.fishery.fleet.vessels["boats_follow_effort"].all())
