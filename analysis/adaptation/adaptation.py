"""`adapt`: how selective a fleet must become to fish as much under a discard ban (Thebaud et al. 2017, Eq. 8)."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...scenarios.errors import InputError, suggest
from ...scenarios.experiments import run
from ...scenarios.inputs.values import whole_number
from ...scenarios.scenario import Scenario, load
from ...scenarios.tables import fold
from ..cases.caveats import regime_exceptions
from ..cases.regimes import DISCARDS, NOT_CHOKES, TRADE, regimes
from ..display.sheets import Sheet, as_html
from .numbers import EARNING, AdaptationNumbers
from .search import minima_of, search
from .tables import findings, minima_sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STORING = ("output", "format", "overwrite", "resume", "tables")


class Adaptation(AdaptationNumbers):
    """What `adapt` found. Its `results` hold the runs with no ban, under it, and at each best multiplier.

    `curve` has a row for each `multiplier` tried `against` each case with no ban: the `gap` of Eq. 8 in days squared,
    and a mean vessel's `effort` under the ban and `reference_effort` without it. `minima` has the rows that are local
    minima, of which one for each curve is `best`.
    """

    def __repr__(self) -> str:
        return f"{self.caption}\n{self.minima.to_string(index=False)}"

    def _repr_html_(self) -> str:
        return as_html(self.caption, self.findings(), self.sheets(), self.caveats())

    def findings(self) -> list[str]:
        """Return the best cut against each case, and the least that regains total effort, if that differs."""
        return findings(self)

    def caveats(self) -> list[str]:
        return regime_exceptions(self.results.scenario)

    def sheets(self) -> list[Sheet]:
        """Return the table that the command prints."""
        return [minima_sheet(self)]

    def figures(self) -> dict[str, "Figure"]:
        from .plots import plot_adaptation

        return {"adaptation": plot_adaptation(self)}


def adapt(
    scenario: str | Path | Scenario,
    *,
    fleet: str | None = None,
    stock: str | None = None,
    trade: Iterable[str] | None = None,
    year: int | None = None,
    points: int = 41,
    **options: Any,
) -> Adaptation:
    """Find the multipliers on a fleet's catchability of a stock with which a ban least changes its effort.

    By default they are the fleet and choke stock with the most vessel-years choked, and `year` is the last. The search
    tries `points` multipliers from 0 to 1, and refines each local minimum. `options` are those of `run`.
    """
    scenario = load(scenario)
    settings, trials = scenario.settings, {key: value for key, value in options.items() if key not in _STORING}
    last = settings.last_year
    if not settings.start_year <= (year := last if year is None else whole_number("year", year, -10_000)) <= last:
        raise InputError(f"There is no year {year}. The scenario runs from {settings.start_year} to {last}.")
    if not 3 <= (points := whole_number("points", points, 3)) <= 1001:
        raise InputError(f"points is {points}, but it should be from 3 to 1,001.")
    cases: dict[str, dict[str, Any]] = regimes(trade, None, settings.regime.trade)
    if (free := cases.get(f"{TRADE['none']}, {DISCARDS['allowed']}")) and not settings.behaviour.discards_earn:
        cases[f"{TRADE['none']}, {EARNING}"] = free | {"behaviour.discards_earn": True}

    def fish(cases: dict[str, dict[str, Any]]) -> pd.DataFrame:
        results = run(scenario, cases=cases, tables=["vessels"], **trials)
        if len(results.failures):
            raise InputError("A run failed: {case}, replicate {replicate}: {error}".format(**results.failures.iloc[0]))
        return results.read("vessels", ["case", "replicate", "vessel", "fleet", "effort", "limited_by"], year=year)

    fleet = _known("fleet", fleet, scenario.fishery.fleet.fleet_names)
    stock = _known("stock", stock, scenario.fishery.stock_names)
    before = fish(cases)
    if fleet is None or stock is None:
        banned = [name for name, keys in cases.items() if keys["regime.discards"] == "banned"]
        fleet, stock = _most_choked(before.loc[before["case"].isin(banned)], scenario, fleet, stock)
    gear, curves, tried = _gear(scenario, fleet, stock), [], {}
    if options.get("output") is not None:  # Claim the folder now, rather than be refused it after the search.
        run(scenario, cases=cases, **options)
        options |= {"overwrite": True, "resume": False}

    def gaps(against: str, multipliers: Iterable[float]) -> pd.DataFrame:
        trade, ban = cases[against]["regime.trade"], _ban(cases[against])
        if new := {repr(by): cases[ban] | gear(by) for by in multipliers if (trade, by) not in tried}:
            tried.update({(trade, float(str(by))): runs for by, runs in fish(new).groupby("case")})
        reference = before.loc[(before["case"] == against) & (before["fleet"] == fleet)]
        found = _gaps(pd.concat(tried[trade, by] for by in multipliers), reference)
        return found.assign(trade=trade, against=against)

    for against in [name for name, keys in cases.items() if name != _ban(keys)]:
        curves.append(search(partial(gaps, against), points))
    columns = ["trade", "against", "multiplier", "gap", "effort", "reference_effort"]
    curve = pd.concat(curves, ignore_index=True).loc[:, columns]
    lowest = pd.concat(map(minima_of, curves), ignore_index=True).loc[:, [*columns, "best"]]
    for row in lowest.loc[lowest["best"]].to_dict("records"):
        ban = _ban(cases[row["against"]])
        cases[f"{ban}, catchability x {row['multiplier']:g}"] = cases[ban] | gear(row["multiplier"])
    results = run(scenario, cases=cases, **options)
    results.store("adapt", {"curve": curve, "minima": lowest}, {"fleet": fleet, "stock": stock, "year": year})
    adaptation = Adaptation(results)
    if results.folder:
        from ..display.style import save_with

        save_with(results, adaptation.figures())
    return adaptation


def _ban(keys: dict[str, Any]) -> str:
    return f"{TRADE[keys['regime.trade']]}, {DISCARDS['banned']}"


def _gaps(banned: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """Return Eq. 8's sum for each case, which is named for its multiplier, as a mean over replicates."""
    keys = ["replicate", "vessel"]
    pairs = banned.merge(reference.loc[:, keys].assign(reference_effort=reference["effort"]), on=keys)
    pairs = pairs.assign(multiplier=pairs["case"].astype(float), gap=(pairs["effort"] - pairs["reference_effort"]) ** 2)
    means = pairs.groupby("multiplier")[["gap", "effort", "reference_effort"]].mean()
    return means.assign(gap=means["gap"] * reference["vessel"].nunique()).reset_index()


def _known(kind: str, name: str | None, names: list[str]) -> str | None:
    spelt = name and {fold(each): each for each in names}.get(fold(name))
    if name is not None and not spelt:
        raise InputError(f'There is no {kind} "{name}".{suggest(name, names)}')
    return spelt


def _most_choked(banned: pd.DataFrame, scenario: Scenario, fleet: str | None, stock: str | None) -> tuple[str, str]:
    choked = banned.loc[~banned["limited_by"].isin(NOT_CHOKES), ["fleet", "limited_by"]].value_counts()
    for own_fleet, quota in choked.index:
        if fleet in (None, own_fleet) and stock in (None, quota):
            if quota not in scenario.fishery.stock_names:
                raise InputError(
                    f'The choke is the quota "{quota}", which covers several stocks. Name one with --stock.'
                )
            return own_fleet, quota
    who = f"{f'{stock} chokes no' if stock else 'No quota chokes any'} vessel{f' of {fleet}' if fleet else ''}"
    raise InputError(f"{who} under the ban in that year. To search all the same, give both --fleet and --stock.")


def _gear(scenario: Scenario, fleet: str, stock: str) -> Callable[[float], dict[str, float]]:
    """Return the overrides for a multiplier, which acts on top of any that catch_rates.csv has."""
    vessels, rates = scenario.tables["vessels"], scenario.tables["catch_rates"]
    members = vessels["vessel"]
    if "fleet" in vessels:
        members = members[vessels["fleet"].replace("", "fleet") == fleet]
    rates = rates.loc[rates["vessel"].isin(members) & (rates["stock"] == stock)]
    if rates.empty:
        raise InputError(f'Fleet "{fleet}" does not catch {stock}, so has nothing to avoid. See catch_rates.csv.')
    own = rates["multiplier"].fillna(1.0) if "multiplier" in rates else pd.Series(1.0, rates.index)
    cells = dict(zip(rates["vessel"] + "." + rates["metier"], own, strict=True))
    if len(cells) > 1 and own.nunique() == 1 and fold(fleet) not in map(fold, vessels["vessel"]):
        cells = {f"{fleet if len(members) < len(vessels) else '*'}.*": own.iloc[0]}
    return lambda by: {f"catch_rates.{rows}.{stock}.multiplier": by * float(given) for rows, given in cells.items()}
