"""The `[market]` and `[prices]` sections of a scenario."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

LARGEST = 1e15  # Far above any real figure, and low enough that no product of inputs overflows.


class Section(BaseModel):
    """A section of scenario.toml. Unknown keys and values that are not finite are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _no_stray_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool) and cls.model_fields[str(info.field_name)].annotation is not bool:
            raise ValueError("it cannot be true or false")
        return value

    @field_validator("*")
    @classmethod
    def _within_reason(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, int | float) and abs(value) > LARGEST and info.field_name != "seed":
            raise ValueError(f"it should be at most {LARGEST:g}")
        return value


class MarketSettings(Section):
    step: Literal["newton", "proportional"] = Field(
        "newton", description="How lease prices move between calls: `proportional` is the papers' own step (B.15)."
    )
    step_size: float = Field(0.1, gt=0, description="Lambda of the `proportional` step.")
    rounds: int | None = Field(
        None, ge=1, description="Most calls for demand in one search: 3,000 for `newton`, 500 for `proportional`."
    )
    transaction_cost: float = Field(
        0.0, ge=0, le=1, description="Share of the lease price that the buyer pays on top, and nobody gets."
    )
    tolerance: float = Field(
        1e-6, ge=1e-9, lt=1, description="A market has cleared when demand is within this share of supply."
    )


class PriceSettings(Section):
    multiplier: float = Field(
        1.0, ge=1e-6, le=1e6, description="Multiplies every fish price, and `other_revenue`, after calibration."
    )
    smoothing: float = Field(
        0.0, ge=0, lt=1, description="Weight of older years in the fish price that vessels expect; 0 is last year's."
    )
    bound: float = Field(
        10.0, ge=1, description="Prices stop responding once landings are this many times above or below base."
    )
