"""The `[viability]` section of a scenario (Briton et al. 2023, Table 1)."""

from pydantic import Field

from ..market.settings import Section


class ViabilitySettings(Section):
    exempt: list[str] = Field([], description="Stocks that need not stay above their limit biomass.")
