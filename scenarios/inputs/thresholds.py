"""The `[viability]` section of a scenario (Briton et al. 2023, Table 1)."""

from pydantic import Field

from ...market.settings import Section


class ViabilitySettings(Section):
    grid: list[str] = Field(
        [], description='Target F to try, such as `["cod=0.1:0.5:10"]`. By default, the stocks that have a target F.'
    )
    probability: float = Field(0.9, gt=0, le=1, description="Share of replicates in which the constraints must hold.")
    uptake: float = Field(0.9, ge=0, le=1, description="Share of each gridded TAC caught in the operating domain.")
    exempt: list[str] = Field([], description="Stocks that need not stay above their limit biomass.")
    min_gos: float = Field(0.0, description="Least gross operating surplus of a vessel in any year.")
    min_nos: float = Field(0.0, description="Least net operating surplus of a vessel, as a mean over the years.")
    min_wage: float | None = Field(
        None, ge=0, description="Least wage for a full-time equivalent. By default, `accounts.opportunity_wage`."
    )
    max_price_index: float | None = Field(
        None, gt=0, description="Highest Fisher index of fish prices in any year. By default there is no limit."
    )
