"""The `[regime]` and `[management]` sections of a scenario."""

from typing import Literal

from pydantic import Field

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
