"""Settings of the long run that cannot go together, or will not do what they seem to."""

import numpy as np

from ...agents.management.rules import NONE
from ...errors import Problems
from ..inputs.settings import Settings
from .fishery import Fishery

INEXHAUSTIBLE = 0.25  # of a fleet's revenue, beyond which open entry to it is in doubt


def check_long_run(settings: Settings, problems: Problems) -> None:
    regime = settings.regime
    if regime.share_sales and settings.discount_rate < 1e-6:
        problems.append(
            "regime.share_sales: leases for ever have no present value at a discount_rate of zero. Give a rate."
        )
    for name in ("share_sales", "ownership_cap") if regime.allocation == "last_catch" else ():
        if getattr(regime, name):
            problems.append(
                f"regime.{name}: nobody holds shares for good while regime.allocation is last_catch. Change one."
            )


def doubts_about_cap(fishery: Fishery) -> list[str]:
    cap, fleet = fishery.settings.regime.ownership_cap, fishery.fleet
    if cap is None or (owners := len(set(fleet.owners or fleet.names))) * cap >= 1.0 - 1e-9:
        return []
    return [
        f"At a regime.ownership_cap of {cap:g}, the {owners:,} owner{'s' * (owners > 1)} can hold only "
        f"{owners * cap:.1%} of a TAC. The rest goes to outside investors, and without trade it is not fished."
    ]


def doubts_about_entry(fishery: Fishery) -> list[str]:
    """Entry ends when catch rates fall or quota gets dear, and some revenue feels neither."""
    terms, fleet = fishery.settings.fleet, fishery.fleet
    if not terms.entry_years or terms.licences is not None:
        return []
    prices = fleet.prices[fleet.for_each_activity(fleet.vessels["sector"])]
    by_stock, other = fleet.catchability * fishery.base.value[fleet.pattern] * prices, fleet.activities["other_revenue"]
    is_boundless = fishery.is_static() & (fishery.policy["rule"] == NONE)
    boundless, revenue = (
        np.bincount(fleet.for_each_activity(fleet.vessels["fleet"]), fleet.activities["habit"] * (a_day + other))
        for a_day in (by_stock @ is_boundless, by_stock.sum(axis=1))
    )
    share = boundless / np.maximum(revenue, 1e-300)
    if share.max() <= INEXHAUSTIBLE:
        return []
    return [
        f'The fleet "{fleet.fleet_names[share.argmax()]}" earns {share.max():.0%} of its revenue from static stocks '
        "with no TAC and from other_revenue, which no fishing depletes. So entry may go on far longer than it really "
        "could. Set fleet.licences, or give those stocks a model or a TAC."
    ]
