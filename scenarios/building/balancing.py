"""Each stock's balancing rules, from the regime's settings and the stock's own columns."""

import numpy as np

from ...agents.behaviours.catalogue import behaviours_in
from ...agents.management.rules import BALANCING, NONE
from ...errors import Problems
from ..inputs.cells import is_blank
from ..inputs.rows import Tables, flag
from .fishery import Fishery


def add_balancing_rules(tables: Tables, fishery: Fishery, problems: Problems) -> None:
    """Fill them in on the policy, once it has its rules and quotas."""
    stocks, policy, settings = tables["stocks"], fishery.policy, fishery.settings
    defaults = settings.regime.model_dump() | {"transaction_cost": settings.market.transaction_cost}
    defaults |= {"exchange_rate": fishery.base_price, "transformation_cap": 1.0}
    first_member = np.unique(policy["quota"], return_index=True)[1][policy["quota"]]
    for name in BALANCING:
        policy[name] = np.where(is_blank(stocks[name]), defaults[name], stocks[name])
        differs = policy[name] != policy[name][first_member]
        if name == "exchange_rate":  # A shared quota's is by default the mean of its stocks' prices.
            mean = np.bincount(policy["quota"], policy[name]) / np.bincount(policy["quota"])
            policy[name] = mean[policy["quota"]]
            differs &= ~is_blank(stocks[name]) | ~is_blank(stocks[name])[first_member]
        flag(stocks, differs, f"stocks that share a quota must have the same {name}.", problems)
    policy["steepest_fee"] = settings.regime.fee_ramp[-1][1] if settings.regime.fee_ramp else 1.0

    managed = policy[policy["rule"] != NONE]
    in_use = [name for name in ("borrowing", "transformation", "de_minimis", "transaction_cost") if managed[name].any()]
    in_use += ["use_cap"] * bool((managed["use_cap"] < 1.0).any()) + ["fee_ramp"] * bool(settings.regime.fee_ramp)
    for behaviour, vessels in behaviours_in(fishery.fleet).items():
        unplanned = in_use + ["trades = false"] * (not fishery.fleet.vessels["trades"][vessels].all())
        if behaviour.why_no_balancing and unplanned and len(managed):
            problems.append(
                f"`{behaviour.name}` vessels cannot plan with {', '.join(unplanned)}: {behaviour.why_no_balancing}. "
                "Of the balancing rules, they take only carry_over. Choose another behaviour, or leave the rule out."
            )


def doubts_about_balancing(fishery: Fishery) -> list[str]:
    policy, holdings, found = fishery.policy, fishery.fleet.holdings, []
    is_managed = policy["rule"] != NONE
    for behaviour in behaviours_in(fishery.fleet):
        if behaviour.why_no_balancing and policy["carry_over"][is_managed].any():
            found.append(f"`{behaviour.name}` vessels bank what quota they have left, but do not plan to.")
    for s in np.flatnonzero(is_managed & (policy["use_cap"] < 1.0)).tolist():
        if (share := holdings[:, s].max() * (1.0 - policy["investor_share"][s])) > policy["use_cap"][s]:
            found.append(
                f'A vessel is allocated {share:.1%} of the TAC of "{fishery.stock_names[s]}", which is above use_cap. '
                "It keeps that, and cannot lease more."
            )
    return found
