"""The regimes that `compare` runs, their names, and which of them are set against which."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from ...agents.limits import HAS_LEFT
from ...scenarios.errors import InputError, suggest
from ...scenarios.inputs.settings import Settings

TRADE = {"none": "no trade", "within_fleet": "trade within fleets", "open": "open trade"}
SALES, _SELLING = "sales", "regime.share_sales"
_KINDS = TRADE | {SALES: "leasing with sales"}
DISCARDS = {"allowed": "discards allowed", "banned": "discards banned"}
NOT_CHOKES = ("capacity", "profit", HAS_LEFT)  # the values of `limited_by` that name no quota
LEAD_IN = 5  # years before the first that is compared, which figures show too


class Contrast(NamedTuple):
    """What changes from `baseline` to `case`, and what stays the same."""

    case: str
    baseline: str
    change: str
    condition: str = ""
    names_baseline: bool = False  # as it must if it has no condition, and other contrasts have other baselines

    @property
    def name(self) -> str:
        if self.names_baseline:
            return f'{self.change}, against "{self.baseline}"'
        return f"{self.change}, with {self.condition}" if self.condition else self.change


def regimes(
    trade: Iterable[str] | None, discards: Iterable[str] | None, own: str, sells: bool | None = None
) -> dict[str, dict[str, Any]]:
    """Return the overrides of each regime by its name. By default, the scenario's `own` kind of trade is among them.

    If told whether the scenario `sells` shares, it takes `sales` as a further kind, and the others then only lease.
    """
    usual = ["none", own, "open", *[SALES] * bool(sells)]
    kinds = chosen("trade", usual if trade is None else trade, TRADE if sells is None else _KINDS)
    terms: dict[str, dict[str, Any]] = {kind: {"regime.trade": kind} for kind in kinds}
    if SALES in kinds:
        for kind in {"within_fleet", "open"} & set(kinds) if sells else ():
            terms[kind][_SELLING] = False
        terms[SALES] = {"regime.trade": "open" if own == "none" else own, _SELLING: True}
    return {
        f"{_KINDS[kind]}, {DISCARDS[rule]}": terms[kind] | {"regime.discards": rule}
        for kind in kinds
        for rule in chosen("discards", DISCARDS if discards is None else discards, DISCARDS)
    }


def contrasts(cases: Mapping[str, Mapping[str, Any]]) -> list[Contrast]:
    """Set trade against none and a ban against none, if cases differ only so; otherwise each case against the first."""
    named = {
        (SALES if keys.get(_SELLING) is True else keys.get("regime.trade"), keys.get("regime.discards")): name
        for name, keys in cases.items()
        if len(keys.keys() - {_SELLING}) == 2
    }
    found = []
    if len(named) == len(cases) and all(trade in _KINDS and discards in DISCARDS for trade, discards in named):
        for (trade, discards), name in named.items():
            if trade != "none" and (baseline := named.get(("none", discards))):
                found.append(Contrast(name, baseline, _KINDS[str(trade)], DISCARDS[str(discards)]))
            if trade == SALES and (baseline := named.get((cases[name].get("regime.trade"), discards))):
                found.append(Contrast(name, baseline, "adding sales to leasing", DISCARDS[str(discards)]))
        for (trade, discards), name in named.items():
            if discards == "banned" and (baseline := named.get((trade, "allowed"))):
                found.append(Contrast(name, baseline, "a discard ban", _KINDS[str(trade)]))
    first, *others = cases
    return found or [Contrast(name, first, f'"{name}"') for name in others]


def first_years(settings: Mapping[str, Settings]) -> dict[str, int]:
    """Return the year from which each case is compared: the first in which any has quotas, as until then none bites."""

    def own_first(of: Settings) -> int:
        choices = (of.first_managed_year, of.start_year + of.observed_years, of.start_year)
        return next(year for year in choices if year <= of.last_year)

    common = min(map(own_first, settings.values()))
    return {case: common if of.start_year <= common else own_first(of) for case, of in settings.items()}


def counted(yearly: pd.DataFrame, first_years: Mapping[str, int], earlier: int = 0) -> pd.DataFrame:
    """Return the rows from each case's first year on, or from so many years `earlier`."""
    return yearly.loc[yearly["year"] >= yearly["case"].map(first_years).astype(float) - earlier]


def chosen(option: str, given: Iterable[str], known: Mapping[str, str]) -> list[str]:
    names = [name.strip() for name in (given.split(",") if isinstance(given, str) else given)] or [""]
    for name in set(names) - known.keys():
        raise InputError(f'{option}: there is no regime "{name}".{suggest(name, known)}')
    return [name for name in known if name in names]
