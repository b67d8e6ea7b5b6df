"""How `compare` and `adapt` learn which regimes to run."""

import warnings
from typing import TYPE_CHECKING, Annotated

import typer

from ..scenarios.errors import InputError

if TYPE_CHECKING:
    from ..scenarios.scenario import Scenario

Trade = Annotated[
    str | None, typer.Option(metavar="A,B", help="Of none, within_fleet and open. By default, none and open.")
]


def load_for_regimes(scenario: str, overrides: list[str] | None) -> "Scenario":
    """Load without the warning that `discards_earn` is idle in the scenario's own regime, since others will be run."""
    from ..scenarios.scenario import load

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "behaviour.discards_earn has no effect")
        return load(scenario, overrides)


def chosen_trade(trade: str | None, keys: dict[str, str]) -> str | None:
    """Return the kinds of trade to compare. One that is named in --set is compared with none."""
    kinds = chosen("trade", trade, keys)
    return f"none,{kinds}" if kinds and "regime.trade" in keys else kinds


def chosen(name: str, given: str | None, keys: dict[str, str]) -> str | None:
    """Every case sets its own regime, so one in --set can only mean which to compare."""
    if given is not None and f"regime.{name}" in keys:
        raise InputError(f"--{name} and --set regime.{name} both choose the regimes. Keep one.")
    return keys.get(f"regime.{name}", given)
