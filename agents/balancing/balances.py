"""What vessels carry from one year to the next: quota banked or owed, and the prices that they expect."""

from typing import Annotated

import numpy as np

from ...arrays import Flags, Floats
from ...bundles import Bundle
from ..management.quotas import Quotas


class Balances(Bundle):
    """By vessel, and by each quota that the scenario has, in force or not."""

    banked: Annotated[Floats, "vessel", "any quota"]
    owed: Annotated[Floats, "vessel", "any quota"]
    expected_price: Annotated[Floats, "vessel", "any quota"]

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
