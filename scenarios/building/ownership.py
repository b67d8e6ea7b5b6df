"""Settings of the long run that cannot go together, or will not do what they seem to."""

from ...errors import Problems
from ..inputs.settings import Settings
from .fishery import Fishery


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
