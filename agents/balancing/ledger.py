"""The books of balancing: what each vessel carries from year to year, and how it covered each tonne."""

from typing import Annotated

import numpy as np

from ...arrays import Flags, Floats, Ints, Records, record
from ...bundles import Bundle
from ...kernels import kernel
from ...market.trades import OrderBook
from ..behaviours.plans import Plans
from ..management.quotas import Quotas
from .ladder import Ladder
from .own_market import Position
from .settlement import BORROWED, FIRST_STEP, LAST_FEE, UNBANKED, Settlement
from .transformation import Transformation

COVER = record(
    codes="year vessel stock",
    real="catch by_quota by_transformation by_borrowing by_fee discarded allocated carried_in repaid leased "
    "transformed_out banked lapsed owed",
)
_LEAST_WORTH = 1e-6  # of the fish price, so that quota which would lapse is used before any that could be kept


class Balances:
    """What outlasts a year, by vessel and by each quota that the scenario has, in force or not."""

    def __init__(self, most_quotas: int) -> None:
        self.banked, self.owed, self.expected_price = np.zeros((3, 0, most_quotas))

    @property
    def are_open(self) -> bool:
        return bool(self.banked.any() or self.owed.any())

    def add_entrants(self, active: Flags) -> None:
        """A newcomer has nothing banked or owed, and expects what the `active` vessels do."""
        new = np.zeros((len(active) - len(self.banked), self.banked.shape[1]))
        others = self.expected_price[active[: len(self.banked)]]
        expected = others.mean(axis=0) if len(others) else np.nan
        self.banked, self.owed = np.vstack([self.banked, new]), np.vstack([self.owed, new])
        self.expected_price = np.vstack([self.expected_price, new + expected])

    def set_first_expected_prices(self, quotas: Quotas, base_lease_prices: Floats) -> None:
        """Until a quota has had a price, vessels expect the base year's."""
        covers, expected = quotas.covers, self.expected_price[:, quotas.codes]
        base = base_lease_prices @ covers / covers.sum(axis=0)
        self.expected_price[:, quotas.codes] = np.where(np.isnan(expected), base, expected)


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
    position: Position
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
        self.ladder, self.position, self.balances = ladder, Position(ladder, transformation), balances
        self.settlement = Settlement(ladder=ladder, transformation=transformation)
        self.settlement.with_zeros(quota=quotas, rung=FIRST_STEP + len(fee_ramp))
        self.with_zeros(vessel=vessels, quota=quotas)
        self.has_balancing_rules = has_balancing_rules(plans.quotas, fee_ramp)
        # Holding a tonne can then be worth more than the fee or the fish, by what else it allows.
        plans.prices_are_capped = not (fee_ramp or ladder.terms["transformation"].any())
        balances.add_entrants(plans.fleet.vessels["active"])

    def begin_year(self, discount_rate: float) -> None:
        """Bring in what was banked, and take out what is owed, as far as the vessel's quota goes."""
        balances, ladder, quotas, cover = self.balances, self.ladder, self.ladder.plans.quotas, self.cover
        codes, least = quotas.codes, _LEAST_WORTH * ladder.terms["exchange_rate"]
        ladder.carried_in[:] = cover["carried_in"] = balances.banked[:, codes]
        cover["repaid"] = np.minimum(balances.owed[:, codes], quotas.allocated + ladder.carried_in)
        quotas.carried[:] = ladder.carried_in - cover["repaid"]
        balances.banked[:] = 0.0
        balances.owed[:, codes] -= cover["repaid"]
        ladder.worth_later[:] = np.maximum(balances.expected_price[:, codes] / (1.0 + discount_rate), least)
        self.transaction_costs.fill(0.0)

    def end_year(self, vessels: Ints, smoothing: float) -> None:
        """Cover the year's catch, and expect next year's prices as those of fish are expected."""
        balances, cover, codes = self.balances, self.cover, self.ladder.plans.quotas.codes
        opening_prices = self.opening_prices
        cover["banked"] = cover["by_borrowing"] = 0.0
        self._cover_catch(vessels)
        balances.banked[:, codes] = cover["banked"]
        balances.owed[:, codes] += cover["by_borrowing"] * self.ladder.terms["borrowing_penalty"]
        cover["owed"] = balances.owed[:, codes]
        balances.expected_price[:, codes] = opening_prices + smoothing * (
            balances.expected_price[:, codes] - opening_prices
        )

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

    @kernel
    def _cover_catch(self, vessels: Ints) -> None:
        """Afterwards a vessel's unused quota is what lapses, or below zero what it pays a fee on."""
        settlement, quotas = self.settlement, self.ladder.plans.quotas
        for v in vessels:
            for k in range(len(quotas.codes)):
                settlement.catch[k], settlement.may_discard[k] = quotas.used[v, k], 0.0
            settlement.cover(v)
            self.fees_spared[v] = 0.0
            for k in range(len(quotas.codes)):
                row, taken, moved = self.cover[v, k], settlement.taken[k], settlement.transformed[k]
                row["vessel"], row["stock"], row["by_fee"] = v, quotas.codes[k], taken[LAST_FEE]
                for rung in range(FIRST_STEP, len(taken)):
                    if taken[rung] > 0.0:
                        row["by_fee"] += taken[rung]
                        self.fees_spared[v] += taken[rung] * (quotas.fee[k] - settlement.price[k, rung])
                row["catch"], row["discarded"] = quotas.caught[v, k], quotas.caught[v, k] - quotas.used[v, k]
                row["allocated"], row["leased"] = quotas.allocated[v, k], quotas.leased[v, k]
                row["by_transformation"], row["transformed_out"] = max(moved, 0.0), max(-moved, 0.0)
                row["by_borrowing"], row["banked"] = taken[BORROWED], settlement.limit[k, UNBANKED] - taken[UNBANKED]
                by_other_means = row["by_transformation"] + row["by_borrowing"] + row["by_fee"]
                row["by_quota"], row["lapsed"] = quotas.used[v, k] - by_other_means, max(-settlement.short[k], 0.0)
                quotas.carried[v, k] += moved + row["by_borrowing"] - row["banked"]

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
