"""Each vessel's accounts for a year (Briton et al. 2023)."""

import math
from typing import Literal

from pydantic import Field

from ..arrays import Floats, Records, record
from ..kernels import kernel, subkernel
from ..market.settings import Section
from .catches import Catches
from .fleet import Fleet, other_revenue_a_day

# The columns of the `vessels` table, and two steps towards them: `sales` of modelled stocks, and the `quota_rent` of
# all that was landed under quota, at its lease price.
ACCOUNT = record(
    real="effort revenue lease_income profit variable_costs fixed_costs capital_costs wages fees fixed_lease_costs "
    "gos nos fte wage_per_fte boats transaction_costs implicit_costs sales quota_rent",
    codes="year vessel fleet limited_by",
)


class AccountSettings(Section):
    crew_system: Literal["revenue", "return"] = Field(
        "revenue", description="Crews share gross revenue (B.11), or revenue less variable costs (B.12)."
    )
    variable_cost_multiplier: float = Field(
        1.0,
        ge=1e-6,
        le=1e6,
        description="Multiplies `variable_cost` and `quadratic_cost` after calibration, as for dearer fuel.",
    )
    opportunity_wage: float = Field(0.0, ge=0, description="What a full-time crew member could earn ashore in a year.")
    days_per_fte: float = Field(200.0, gt=0, description="Days at sea in one full-time equivalent (assumed).")
    idle_vessels_pay: bool = Field(True, description="Whether a vessel in port all year bears fixed and capital costs.")


@subkernel
def enter_landings(accounts: Records, catches: Catches, price_level: Floats, lease_income: Floats) -> None:
    """Enter what each vessel's landings fetched, and what they cost in leases and fees."""
    fleet, rates, quotas = catches.fleet, catches.rates, catches.quotas
    for v in range(len(accounts)):
        sales = fixed_leases = fees = rent = 0.0
        for a in fleet.activities_of(v):
            if fleet.effort[a] > 0.0:
                for r in rates.of(a):
                    sales += catches.value[r] * price_level[rates.stock[r]]
                    fixed_leases += catches.landings[r] * quotas.fixed_lease_price[rates.stock[r]]
        for k in range(len(quotas.fee)):
            overshoot = max(-quotas.unused(v, k), 0.0) if quotas.fee[k] < math.inf else 0.0
            rent += catches.quota_rent[v, k]
            if overshoot > 0.0 and quotas.used[v, k] > 0.0:  # A tonne pays the lease price or the fee, not both.
                fees += overshoot * quotas.fee[k]
                rent -= catches.quota_rent[v, k] * overshoot / quotas.used[v, k]
        account = accounts[v]
        account["sales"], account["fixed_lease_costs"], account["fees"] = sales, fixed_leases, fees
        account["quota_rent"], account["lease_income"] = rent, lease_income[v]


@kernel
def settle(accounts: Records, fleet: Fleet, crew_shares_costs: bool, days_per_fte: float) -> bool:
    return settle_vessels(accounts, fleet, crew_shares_costs, days_per_fte)


@subkernel
def settle_vessels(accounts: Records, fleet: Fleet, crew_shares_costs: bool, days_per_fte: float) -> bool:
    """Complete the accounts, once landings are entered, and return whether every profit is a number.

    Gross and net operating surplus charge every tonne landed at its lease price, as if the vessel held no quota.
    Profit is the owner's real result, with what it paid and earned in the lease market.
    """
    finite = True
    for v in range(len(accounts)):
        account, vessel = accounts[v], fleet.vessels[v]
        days, revenue, variable = fleet.total(v, fleet.effort), account["sales"], 0.0
        for a in fleet.activities_of(v):
            revenue += fleet.effort[a] * other_revenue_a_day(fleet.activities[a], fleet.effort[a])
            variable += fleet.effort[a] * fleet.activities[a]["variable_cost"]
        variable += 0.5 * vessel["quadratic_cost"] * days * days + vessel["marketing_share"] * revenue
        wages = vessel["crew_share"] * (max(revenue - variable, 0.0) if crew_shares_costs else revenue)

        boats = 1.0 if days > 0.0 else 0.0
        paying = 1.0 if vessel["pays_in_port"] and vessel["active"] else boats
        if vessel["boats_follow_effort"]:
            paying = boats = days / fleet.base_days(v) if fleet.base_days(v) > 0.0 else boats
        fixed, capital = paying * vessel["fixed_cost"], paying * vessel["capital_cost"]
        operating = revenue - wages - variable - fixed - account["fees"] - account["fixed_lease_costs"]
        fte = vessel["crew"] * days / days_per_fte

        account["vessel"], account["fleet"], account["effort"], account["boats"] = v, vessel["fleet"], days, boats
        account["revenue"], account["variable_costs"], account["wages"] = revenue, variable, wages
        account["fixed_costs"], account["capital_costs"], account["implicit_costs"] = fixed, capital, 0.0
        account["transaction_costs"] = 0.0
        account["gos"] = operating - account["quota_rent"]
        account["nos"] = account["gos"] - capital
        account["profit"] = operating - capital + account["lease_income"]
        account["fte"], account["wage_per_fte"] = fte, wages / fte if fte > 0.0 else 0.0
        finite = finite and math.isfinite(account["profit"])
    return finite
