"""Which cases `compare` runs when it is asked for named regimes, and which it sets against which."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ...scenarios.errors import InputError, suggest
from ...scenarios.inputs.overrides import as_keys
from ...scenarios.inputs.regimes import ALL, STANDARD
from ...scenarios.scenario import Scenario
from ...scenarios.tables import fold
from ..cases.regimes import DISCARDS, TRADE, Contrast, chosen, contrasts, regimes

Cases = dict[str, dict[str, Any]]
Names = str | Iterable[str]
_TERMS = ("regime.trade", "regime.discards")


class _Variant(NamedTuple):
    """A named regime, under the kind of trade and the rule on discards that were asked for, if any were."""

    regime: str
    trade: str
    discards: str

    @property
    def case(self) -> str:
        return ", ".join(filter(None, [self.regime, TRADE.get(self.trade), DISCARDS.get(self.discards)]))


def choose_cases(
    scenario: Scenario, named: Names | None, trade: Names | None, discards: Names | None
) -> tuple[Cases, list[Contrast]]:
    """Return the overrides of each case by its name, and the contrasts between cases."""
    wanted = [STANDARD] if named is None else _spelt(named, list(scenario.regimes))
    own = scenario.settings.regime
    # A named regime's own kind of trade joins the standard ones, so that it has a baseline which differs only in rules.
    kinds = [own.trade, *(scenario.regimes.get(name, {}).get("regime.trade") for name in wanted)]
    extra = "within_fleet" if "within_fleet" in kinds else own.trade
    standard = regimes(trade, discards, extra, own.share_sales) if STANDARD in wanted else {}
    variants = [
        _Variant(name, kind, rule)
        for name in wanted
        if name != STANDARD
        for kind in ([""] if trade is None else chosen("trade", trade, TRADE))
        for rule in ([""] if discards is None else chosen("discards", discards, DISCARDS))
    ]
    cases: Cases = dict(standard)
    for each in variants:
        terms = {key: value for key, value in zip(_TERMS, each[1:], strict=True) if value}
        cases[each.case] = as_keys(scenario.regimes[each.regime]) | terms
    within = _within_regimes(variants)
    names_baseline = bool(standard or within)  # Otherwise all have the same one.
    between = [
        Contrast(each.case, baseline, f'"{each.case}"', names_baseline=names_baseline)
        for each in variants
        if (baseline := _baseline(each, variants[0], cases, standard, scenario)) != each.case
    ]
    return cases, [*within, *between, *(contrasts(standard) if standard else [])]


def _spelt(named: Names, known: list[str]) -> list[str]:
    if isinstance(named, Mapping):
        raise InputError("regimes: give their names. For overrides of your own, use Comparison(run(..., cases=...)).")
    meanings = {fold(name): [name] for name in (*known, STANDARD)} | ({ALL: known} if known else {})
    found = []
    for name in [str(name).strip() for name in (named.split(",") if isinstance(named, str) else named)] or [""]:
        if fold(name) not in meanings:
            hint = suggest(name, [*known, ALL, STANDARD]) if known else " Name some with [[regimes]] in scenario.toml."
            raise InputError(f'regimes: the scenario has no regime "{name}".{hint}')
        found += meanings[fold(name)]
    return list(dict.fromkeys(found))


def _baseline(variant: _Variant, first: _Variant, cases: Cases, standard: Cases, scenario: Scenario) -> str:
    """Return the standard case with the same trade and discards, so that only the regime's other rules differ."""
    if not standard:
        return variant._replace(regime=first.regime).case
    own = scenario.settings.regime
    usual = {"regime.discards": own.discards, "regime.trade": own.trade, "regime.share_sales": own.share_sales}
    terms = usual | cases[variant.case]
    return max(standard, key=lambda name: [(usual | standard[name])[key] == terms[key] for key in usual])


def _within_regimes(variants: list[_Variant]) -> list[Contrast]:
    """Set each kind of trade against the first, which is none if that was run, and a ban against no ban."""
    found = []
    for each in variants:
        rules, first = f'"{each.regime}" rules', variants[0]
        if each.trade != first.trade:
            condition = " and ".join(filter(None, [rules, DISCARDS.get(each.discards)]))
            change = TRADE[each.trade] + f" in place of {TRADE[first.trade]}" * (first.trade != "none")
            found.append(Contrast(each.case, each._replace(trade=first.trade).case, change, condition))
        if each.discards != first.discards:
            condition = " and ".join(filter(None, [rules, TRADE.get(each.trade)]))
            found.append(Contrast(each.case, each._replace(discards=first.discards).case, "a discard ban", condition))
    return found
