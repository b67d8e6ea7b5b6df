"""The `[regime]` and `[management]` sections of a scenario."""

from typing import Any, Literal

from pydantic import Field, field_validator

from ...market.settings import Section

RuleName = Literal["none", "fixed", "constant_f", "hockey_stick", "linear", "yield_per_recruit", "ices"]
TargetName = Literal["current", "msy", "proxy", "mey"]
Discards = Literal["allowed", "banned"]
QuotaBasis = Literal["landings", "catch"]


class RegimeSettings(Section):
    trade: Literal["none", "within_fleet", "open"] = Field("open", description="Who may lease quota to whom.")
    discards: Discards = Field("banned", description="Whether over-quota catch may be discarded.")
    quota_basis: QuotaBasis = Field(
        "landings", description="What a TAC limits: landings, or catch, which counts fish discarded at age too."
    )
    over_quota_fee: float | None = Field(None, ge=0, description="Money a tonne for landings beyond quota held.")
    investor_share: float = Field(0.0, ge=0, le=1, description="Share of each TAC held by outside investors.")
    allocation: Literal["holdings", "base_catch", "last_catch", "mey"] = Field(
        "holdings", description="Share TACs by holdings, or by catch in the base year, last year, or at MEY."
    )
    share_sales: bool = Field(False, description="Whether shares of each TAC are sold for good, where quota is leased.")
    sales_pace: float = Field(
        0.25, gt=0, le=1, description="Part of the share that an owner leased out that it offers for sale (assumed)."
    )
    ownership_cap: float | None = Field(
        None, gt=0, le=1, description="The most that one owner may hold of the vessels' part of a stock's TAC."
    )
    closed: list[str] = Field([], description="Metiers, and areas of areas.csv, in which nobody may fish.")
    carry_over: float = Field(0.0, ge=0, le=1, description="Share of its allocation that a vessel may bank for a year.")
    borrowing: float = Field(0.0, ge=0, le=1, description="Share of its allocation that it may take from next year.")
    borrowing_penalty: float = Field(1.0, ge=1, le=100, description="Tonnes repaid for each tonne borrowed.")
    transformation: float = Field(
        0.0, ge=0, le=1, description="Share of its allocation's value that may cover the catch of other quotas."
    )
    de_minimis: float = Field(0.0, ge=0, le=1, description="Share of its catch that it may discard under a ban.")
    fee_ramp: list[tuple[float, float]] = Field(
        [],
        max_length=20,
        description="Pairs of an excess, as a share of quota held, and the multiple of the fee beyond it.",
    )
    use_cap: float = Field(1.0, ge=0, le=1, description="Largest share of a TAC that a vessel may hold after leasing.")

    @field_validator("fee_ramp", mode="before")
    @classmethod
    def _in_pairs(cls, value: Any) -> Any:
        """A command line gives one list of texts, and R one of numbers."""
        if not isinstance(value, list | tuple) or any(isinstance(each, list | tuple) for each in value):
            return value
        numbers = [each.strip("[]() ") if isinstance(each, str) else each for each in value]
        if len(numbers) % 2:
            raise ValueError("it should be pairs, such as [[0.2, 1.2], [0.4, 1.4]]")
        return list(zip(numbers[::2], numbers[1::2], strict=True))

    @field_validator("fee_ramp")
    @classmethod
    def _rising(cls, pairs: list[tuple[float, float]]) -> list[tuple[float, float]]:
        for (excess, multiple), (last_excess, last_multiple) in zip(pairs, [(0.0, 1.0), *pairs], strict=False):
            if not (last_excess < excess <= 1e6 and last_multiple < multiple <= 1e6):
                raise ValueError("its excesses should rise from above 0, and its multiples from above 1")
        return pairs


class ManagementSettings(Section):
    rule: RuleName = Field("none", description="Harvest rule for those of `stocks` with no rule or TAC of their own.")
    stocks: Literal["all"] | list[str] = Field("all", description="The stocks under `rule`; `all` omits static ones.")
    target: TargetName = Field(
        "msy", description="Target F where a stock gives none: base-year F, F_MSY, 0.8 F_MSY (`proxy`) or F at MEY."
    )
    start_year: int | None = Field(None, description="First year with TACs. By default, the first after observed ones.")
    interval: int = Field(1, ge=1, description="Years for which a TAC from a rule stands.")
    max_change: float | None = Field(None, ge=0, description="The most that a rule changes a TAC, as a share of it.")
    top_species: int | None = Field(
        None, ge=1, description="Keep only the quotas among each gear's top so many, by base-year value."
    )
    observation_cv: float = Field(0.0, ge=0, description="CV of the lognormal error with which stocks are seen.")
    observation_bias: float = Field(0.0, gt=-1, description="Share by which stocks are overestimated on average.")
    observation_lag: int = Field(0, ge=0, description="Years by which the manager's view of stocks is out of date.")
