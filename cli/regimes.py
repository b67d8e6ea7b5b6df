"""How `compare` and `adapt` learn which regimes to run."""

import warnings
from typing import TYPE_CHECKING, Annotated, Any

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
        warnings.filterwarnings("ignore", '.*, regime "')  # Running a named regime gives its warnings.
        return load(scenario, overrides)


def chosen_trade(trade: str | None, keys: dict[str, str]) -> str | None:
    """Return the kinds of trade to compare. One that is named in --set is compared with none."""
    kinds = chosen("trade", trade, keys)
    return f"none,{kinds}" if kinds and "regime.trade" in keys else kinds


def names_standard(regimes: str | None) -> bool:
    """Return whether the four standard regimes are among those asked for."""
    from ..scenarios.inputs.regimes import STANDARD

    return regimes is None or STANDARD in (name.strip().casefold() for name in regimes.split(","))


def refuse_overruled(keys: dict[str, str], cases: dict[str, dict[str, Any]]) -> None:
    """A key of --set that every case sets again would do nothing."""
    for key in keys:
        if all(key in overrides for overrides in cases.values()):
            raise InputError(f"--set {key} would have no effect, as every regime compared sets it. Change it there.")


def chosen(name: str, given: str | None, keys: dict[str, str]) -> str | None:
    """Every case sets its own regime, so one in --set can only mean which to compare."""
    if given is not None and f"regime.{name}" in keys:
        raise InputError(f"--{name} and --set regime.{name} both choose the regimes. Keep one.")
    return keys.get(f"regime.{name}", given)
