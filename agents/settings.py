"""The sections of a scenario that govern vessels and the manager."""

from typing import Literal

from pydantic import Field

from ..market.settings import Section

BehaviourName = Literal["quadratic", "metier", "dynamic", "recursive"]
RuleName = Literal["none", "fixed", "constant_f", "hockey_stick", "linear", "yield_per_recruit"]
TargetName = Literal["current", "msy", "proxy", "mey"]
Discards = Literal["allowed", "banned"]


class BehaviourSettings(Section):
    model: BehaviourName = Field("quadratic", description="How vessels choose, unless vessels.csv says otherwise.")
    discards_earn: bool = Field(
        False, description="Without trade, over-quota discards still earn their price, as in Thebaud et al. (2017)."
    )
    alpha: float = Field(1.0, ge=0, le=1, description="`metier`: the weight of profit against habit.")
    shares: Literal["relative", "logit"] = Field(
        "relative", description="`metier`: share days by relative profit (B.13), or by a logit of profit."
    )
    sigma: float = Field(
        0.0, ge=0, description="Size of logit choice errors: money a season for `dynamic`, money a day for `metier`."
    )
    steps: int | None = Field(
        None, ge=1, description="`dynamic`: grid steps for each quota. By default 100, or fewer if types are many."
    )
    tracked: list[str] | None = Field(
        None, max_length=3, description="`dynamic`: quotas on the grid. By default each vessel's three tightest."
    )
    effort_change: float = Field(
        0.2, gt=0, le=1, description="`recursive`: the most that effort in a metier changes in a year, as a share."
    )


class RegimeSettings(Section):
    trade: Literal["none", "within_fleet", "open"] = Field("open", description="Who may lease quota to whom.")
    discards: Discards = Field("banned", description="Whether over-quota catch may be discarded.")
    over_quota_fee: float | None = Field(None, ge=0, description="Money a tonne for landings beyond quota held.")
    investor_share: float = Field(0.0, ge=0, le=1, description="Share of each TAC held by outside investors.")
    allocation: Literal["holdings", "base_catch", "last_catch", "mey"] = Field(
        "holdings", description="Share TACs by holdings, or by catch in the base year, last year, or at MEY."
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


class AccountSettings(Section):
    crew_system: Literal["revenue", "return"] = Field(
        "revenue", description="Crews share gross revenue (B.11), or revenue less variable costs (B.12)."
    )
    opportunity_wage: float = Field(0.0, ge=0, description="What a full-time crew member could earn ashore in a year.")
    days_per_fte: float = Field(200.0, gt=0, description="Days at sea in one full-time equivalent (assumed).")
    idle_vessels_pay: bool = Field(True, description="Whether a vessel in port all year bears fixed and capital costs.")
