"""The settings of scenario.toml. Each section is defined beside the code that it governs."""

from collections.abc import Callable, Mapping
from functools import cache
from operator import attrgetter
from typing import Any, Literal

from pydantic import Field, ValidationError

from ...agents.accounts import AccountSettings
from ...agents.behaviours.catalogue import BehaviourSettings
from ...agents.long_run.turnover import TurnoverSettings
from ...agents.management.settings import ManagementSettings, RegimeSettings
from ...market.settings import MarketSettings, PriceSettings, Section
from ..errors import MOST_SHOWN, Problems, suggest
from .thresholds import ViabilitySettings

FORMAT = 1


class FleetSettings(TurnoverSettings):
    catchability_cv: float = Field(
        0.0, ge=0, le=1, description="CV of a normal multiplier on each vessel's catchability of each stock."
    )
    scale: int = Field(1, ge=1, description="The same fishery at so many times the vessels, stocks and TACs.")


class FileSettings(Section):
    encoding: str | None = Field(None, description="Encoding of tables that don't show theirs, such as `cp1250`.")
    decimal: Literal[".", ","] | None = Field(None, description="Decimal mark of tables that don't show theirs.")


class Settings(Section):
    format: int = Field(description="Version of the scenario format.")
    name: str = Field("Unnamed fishery", description="Title of the scenario.")
    notes: list[str] = Field([], description="Sources and assumed values, shown with the results.")
    currency: str = Field("money", description="Name of the unit of money, for labels.")
    start_year: int = Field(1, ge=-10_000, le=100_000, description="The first year.")
    years: int = Field(10, ge=1, le=10_000, description="Years to simulate, observed ones included.")
    observed_years: int = Field(0, ge=0, description="Years at the start that replay `effort`, with no TACs.")
    seasons: int = Field(1, ge=1, le=366, description="Seasons in a year.")
    seed: int = Field(0, ge=0, lt=2**63, description="Seed of every random draw.")
    discount_rate: float = Field(0.05, ge=0, le=1, description="For present values; the first year is undiscounted.")
    behaviour: BehaviourSettings = BehaviourSettings()  # pyright: ignore[reportCallIssue]
    regime: RegimeSettings = RegimeSettings()  # pyright: ignore[reportCallIssue]
    market: MarketSettings = MarketSettings()  # pyright: ignore[reportCallIssue]
    management: ManagementSettings = ManagementSettings()  # pyright: ignore[reportCallIssue]
    prices: PriceSettings = PriceSettings()  # pyright: ignore[reportCallIssue]
    accounts: AccountSettings = AccountSettings()  # pyright: ignore[reportCallIssue]
    fleet: FleetSettings = FleetSettings()  # pyright: ignore[reportCallIssue]
    viability: ViabilitySettings = ViabilitySettings()  # pyright: ignore[reportCallIssue]
    files: FileSettings = FileSettings()  # pyright: ignore[reportCallIssue]

    @property
    def last_year(self) -> int:
        return self.start_year + self.years - 1

    @property
    def first_managed_year(self) -> int:
        """The first year that may have TACs. It can lie beyond the last year."""
        free, stated = self.start_year + self.observed_years, self.management.start_year
        return free if stated is None else max(free, stated)


@cache
def setting_fields() -> dict[str, Any]:
    """Return pydantic's description of every setting, by its dotted key."""
    fields = {}
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, Section):
            fields |= {f"{name}.{key}": inner for key, inner in type(field.default).model_fields.items()}
        else:
            fields[name] = field
    return fields


def setting_of(settings: Settings, key: str) -> Any:
    """Return the value of a setting, by its dotted key."""
    return attrgetter(key)(settings)


def flatten(document: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return nested tables of settings as dotted keys."""
    flat = {}
    for key, value in document.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat


def nest(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the dotted keys of known settings as sections."""
    document: dict[str, Any] = {}
    for key, value in given.items():
        section, _, name = key.rpartition(".")
        (document.setdefault(section, {}) if section else document)[name] = value
    return document


def check_settings(given: Mapping[str, Any], where: Callable[[str], str], problems: Problems) -> Settings:
    """Return the settings that the dotted keys give. A faulty one is added to `problems` and takes its default."""
    known, good = setting_fields(), dict(given)
    for number, key in enumerate(key for key in given if key not in known):
        # Finding a key's line is slow, and those past the first screen are only counted.
        shown = number < MOST_SHOWN
        problems.append(f'{where(key)}: no setting "{key}".{suggest(key, known)}' if shown else f'No setting "{key}".')
        del good[key]
    try:
        return Settings.model_validate(nest(good))
    except ValidationError as error:
        for fault in error.errors():
            path = [str(part) for part in fault["loc"]]
            key = ".".join(path[:2]) if ".".join(path[:2]) in known else path[0]
            if key in good:
                why = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
                problems.append(f"{where(key)}: {key} is {_shown(good.pop(key))}, but {why[0].lower()}{why[1:]}.")
    return Settings.model_validate(nest(good | {"format": FORMAT}))


def _shown(value: Any) -> str:
    return f'"{value}"' if isinstance(value, str) else str(value)
