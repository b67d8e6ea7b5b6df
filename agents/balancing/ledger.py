"""The books of balancing: what each vessel may land beyond its quota, and how it covered each tonne."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Ints, Records, record
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import Call, copy_into
from ...market.steps import Steps
from ...market.trades import OrderBook
from ..behaviours.plans import Plans
from ..management.quotas import Quotas
from .balances import Balances
from .bids import Bids
from .ladder import BORROWED, DISCARDED, FIRST_STEP, LAST_FEE, UNBANKED, Ladder
from .own_search import OwnSearch
from .position import Position
from .settlement import Settlement
from .transformation import Transformation

COVER = record(
    codes="year vessel stock",
    real="catch by_quota by_transformation by_borrowing by_fee discarded allocated carried_in repaid leased "
    "transformed_out banked lapsed owed",
)
_LEAST_WORTH = 1e-6  # of the fish price, so that quota which would lapse is used before any that could be kept


def has_balancing_rules(quotas: Quotas, fee_ramp: list[tuple[float, float]]) -> bool:
    """Return whether a tonne can be covered in any way but by holding it, discarding it or paying one fee."""
    terms = quotas.terms
    return bool(
        any(terms["carry_over"].tolist())
        or any(terms["borrowing"].tolist())
        or (any(terms["transformation"].tolist()) and len(terms) > 1)
        or any(terms["de_minimis"][quotas.banned].tolist())
        or (fee_ramp and np.isfinite(quotas.fee).any())
    )


def has_friction(plans: Plans) -> bool:
    terms, all_trade = plans.quotas.terms, plans.fleet.vessels["trades"].all()
    return plans.trading and bool(terms["transaction_cost"].any() or (terms["use_cap"] < 1.0).any() or not all_trade)


class BalancingBooks(Bundle):
    """The ladder of the quotas now in force, with the vessels' working arrays for it."""

    ladder: Ladder
    balances: Balances
    bids: Bids
    settlement: Settlement
    cover: Annotated[Records, COVER, "vessel", "quota"]
    transaction_costs: Annotated[Floats, "vessel"]
    opening_prices: Annotated[Floats, "vessel", "quota"]  # January's lease price, or the own price of one apart
    fees_spared: Annotated[Floats, "vessel"]  # by the fee's lower steps

    def __init__(
        self, plans: Plans, balances: Balances, fee_ramp: list[tuple[float, float]], keeps_books: bool
    ) -> None:
        """It `keeps_books` unless it serves only for catch risk."""
        self.keeps_books = plans.has_ladder = keeps_books
        (vessels, quotas), ladder = plans.prices.shape, Ladder(plans, fee_ramp)
        transformation = Transformation(ladder=ladder).with_zeros(quota=quotas)
        position = Position(ladder=ladder, transformation=transformation, question=Call().with_zeros(quota=quotas))
        steps = Steps(prices=position.with_zeros(quota=quotas).prices, slope=position.slope).with_zeros(
            quota=quotas, landmark=0
        )
        search = OwnSearch(position=position, steps=steps).with_zeros(vessel=vessels, quota=quotas)
        self.bids = Bids(search=search).with_zeros(vessel=vessels, quota=quotas)
        self.ladder, self.balances = ladder, balances
        self.settlement = Settlement(ladder=ladder, transformation=transformation)
        self.settlement.with_zeros(quota=quotas, rung=FIRST_STEP + len(fee_ramp))
        self.with_zeros(vessel=vessels, quota=quotas)
        self.has_balancing_rules = has_balancing_rules(plans.quotas, fee_ramp)
        # Holding a tonne can then be worth more than the fee or the fish, by what else it allows.
        plans.prices_are_capped = not (fee_ramp or ladder.terms["transformation"].any())
        balances.add_entrants(plans.fleet.vessels["active"])

    @kernel
    def begin_year(self, discount_rate: float) -> None:
        """Bring in what was banked, and take out what is owed, as far as the vessel's quota goes."""
        balances, ladder, quotas = self.balances, self.ladder, self.ladder.plans.quotas
        for v in range(len(self.cover)):
            for k in range(len(quotas.codes)):
                row, code = self.cover[v, k], quotas.codes[k]
                row["carried_in"] = ladder.carried_in[v, k] = balances.banked[v, code]
                row["repaid"] = min(balances.owed[v, code], quotas.allocated[v, k] + row["carried_in"])
                quotas.carried[v, k] = row["carried_in"] - row["repaid"]
                balances.owed[v, code] -= row["repaid"]
                least = _LEAST_WORTH * ladder.terms[k]["exchange_rate"]
                ladder.worth_later[v, k] = max(balances.expected_price[v, code] / (1.0 + discount_rate), least)
                self.bids.leased[v, k] = quotas.leeway[v, k] = 0.0
            for code in range(balances.banked.shape[1]):
                balances.banked[v, code] = 0.0
            self.transaction_costs[v] = 0.0
            ladder.list_own_quotas(v)

    @kernel
    def end_year(self, vessels: Ints, smoothing: float) -> None:
        """Cover the year's catch, and expect next year's prices as those of fish are expected."""
        balances, codes = self.balances, self.ladder.plans.quotas.codes
        for v in vessels:
            self._cover_catch(v)
        for v in range(len(self.cover)):
            for k in range(len(codes)):
                price, expected = self.opening_prices[v, k], balances.expected_price[v, codes[k]]
                balances.expected_price[v, codes[k]] = price + smoothing * (expected - price)

    @kernel
    def set_landing_limits(self, vessels: Ints) -> None:
        """Tell each vessel what to discard under a de minimis, and how far it may land beyond its unused quota."""
        ladder, settlement, plans = self.ladder, self.settlement, self.ladder.plans
        for v in vessels:
            self.bids.is_held[v] = False
            for k in range(len(ladder.terms)):
                plans.shadow_prices[v, k] = self.bids.search.own_prices[v, k]
            settlement.cover_plan(v, 1.0)
            for k in ladder.own_quotas[v, : ladder.own_count[v]]:
                plans.shadow_prices[v, k] = ladder.worth_of_holding(k, float(plans.shadow_prices[v, k]))
                plans.quotas.leeway[v, k], planned = settlement.leeway(k), plans.planned_catch(v, k)
                discarded = settlement.taken[k, DISCARDED] / planned if planned > 0.0 else 0.0
                for a in plans.fleet.activities_of(v) if plans.quotas.banned[k] else range(0):
                    plans.share_kept[a, k] = 1.0 - discarded
            if not plans.trading:
                copy_into(plans.prices[v], plans.shadow_prices[v])

    @kernel
    def record_prices_and_costs(self, book: OrderBook) -> None:
        """Charge the buyers for the season's trades, and in January note the prices."""
        plans = self.ladder.plans
        for v in range(len(plans.prices) if plans.expectations.season == 0 else 0):
            is_trader = plans.trading and plans.fleet.vessels[v]["trades"]
            for k in range(plans.prices.shape[1]):
                self.opening_prices[v, k] = plans.prices[v, k] if is_trader else plans.shadow_prices[v, k]
        for i in range(book.trades):
            trade = book.ledger[i]
            cost = self.ladder.terms[trade["quota"]]["transaction_cost"] * trade["tonnes"] * trade["lease_price"]
            self.transaction_costs[trade["buyer"]] += cost

    @subkernel
    def _cover_catch(self, v: int) -> None:
        """Afterwards the vessel's unused quota is what lapses, or below zero what it pays a fee on."""
        ladder, settlement, quotas, balances = self.ladder, self.settlement, self.ladder.plans.quotas, self.balances
        for k in range(len(quotas.codes)):
            row = self.cover[v, k]
            row["vessel"], row["stock"], row["owed"] = v, quotas.codes[k], balances.owed[v, quotas.codes[k]]
            row["catch"], row["discarded"] = quotas.caught[v, k], quotas.caught[v, k] - quotas.used[v, k]
            row["allocated"], row["leased"] = quotas.allocated[v, k], quotas.leased[v, k]
            row["by_quota"] = row["by_transformation"] = row["by_borrowing"] = row["by_fee"] = 0.0
            row["transformed_out"] = row["banked"] = row["lapsed"] = 0.0
            settlement.catch[k], settlement.may_discard[k] = quotas.used[v, k], 0.0
        settlement.cover(v)
        self.fees_spared[v] = 0.0
        for k in ladder.own_quotas[v, : ladder.own_count[v]]:
            row, taken, moved = self.cover[v, k], settlement.taken[k], settlement.transformed[k]
            row["by_fee"] = taken[LAST_FEE]
            for rung in range(FIRST_STEP, len(taken)):
                if taken[rung] > 0.0:
                    row["by_fee"] += taken[rung]
                    self.fees_spared[v] += taken[rung] * (quotas.fee[k] - settlement.price[k, rung])
            row["by_transformation"], row["transformed_out"] = max(moved, 0.0), max(moved, 0.0) - moved
            row["by_borrowing"], row["banked"] = taken[BORROWED], settlement.limit[k, UNBANKED] - taken[UNBANKED]
            by_other_means = row["by_transformation"] + row["by_borrowing"] + row["by_fee"]
            row["by_quota"], row["lapsed"] = quotas.used[v, k] - by_other_means, max(-settlement.short[k], 0.0)
            row["owed"] += row["by_borrowing"] * ladder.terms[k]["borrowing_penalty"]
            quotas.carried[v, k] += moved + row["by_borrowing"] - row["banked"]
            balances.banked[v, row["stock"]], balances.owed[v, row["stock"]] = row["banked"], row["owed"]

    @kernel
    def enter_costs(self, accounts: Records) -> None:
        """The accounts have charged the fee's last step on every tonne."""
        for v in range(len(accounts)):
            account, change = accounts[v], self.fees_spared[v] - self.transaction_costs[v]
            account["fees"] -= self.fees_spared[v]
            account["transaction_costs"] = self.transaction_costs[v]
            account["profit"], account["gos"], account["nos"] = (
                account["profit"] + change,
                account["gos"] + change,
                account["nos"] + change,
            )
