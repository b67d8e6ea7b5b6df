"""Bundles, and the rules that kernels keep."""

import copy
import gc
import math
import pickle
from typing import Annotated

import numba
import numpy as np
import pytest

from quotasim.arrays import Floats, Records, record
from quotasim.bundles import Bundle
from quotasim.kernels import kernel, subkernel

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="these are tests of compiled code")

BOAT = record(real="days", flags="active")


class Prices(Bundle):
    by_stock: Annotated[Floats, "stock"]


class Harbour(Bundle):
    name: str
    catch: Annotated[Floats, "boat", "stock"]
    revenue: Annotated[Floats, "boat"]
    boats: Annotated[Records, BOAT, "boat"]
    prices: Prices
    total: float
    sales: int
    has_sold: bool

    @subkernel
    def worth(self, b):
        worth = 0.0
        for s in range(self.catch.shape[1]):
            worth += self.catch[b, s] * self.prices.by_stock[s]
        return worth

    @kernel
    def sell(self):
        for b in range(len(self.boats)):
            self.revenue[b] = self.worth(b)
            self.boats[b]["days"] += 1.0
            self.total += self.revenue[b]
            self.sales += 1
        self.has_sold = True


class TaxedHarbour(Harbour):
    tax: float

    @subkernel
    def worth(self, b):
        return self.catch[b, 0] - self.tax


def harbour(kind=Harbour):
    catch, prices = np.arange(6.0).reshape(2, 3), Prices(by_stock=np.array([1.0, 10.0, 100.0]))
    return kind(name="Eden", catch=catch, prices=prices).with_zeros(boat=2, stock=3)


def test_a_kernel_reads_fields_and_parts_calls_methods_and_writes_arrays_and_numbers():
    eden = harbour()
    assert (eden.total, eden.sales, eden.has_sold) == (0.0, 0, False)
    gc.collect()
    eden.sell()
    assert eden.revenue.tolist() == [210, 543] == [eden.worth(0), eden.worth(1)]
    assert eden.boats["days"].tolist() == [1, 1]
    assert (eden.total, eden.sales) == (753.0, 2) and eden.has_sold is True


def test_a_kernel_sees_what_python_has_since_replaced():
    eden = harbour()
    eden.sell()
    eden.prices.by_stock, eden.catch, eden.total, eden.sales = np.array([2.0]), np.array([[3.0], [4.0]]), 0.5, -7
    eden.sell()
    assert (eden.total, eden.sales) == (14.5, -5)


def test_a_subclass_adds_fields_and_an_inherited_kernel_calls_its_methods():
    taxed = harbour(TaxedHarbour)
    taxed.tax = 1.0
    taxed.sell()
    assert taxed.revenue.tolist() == [-1, 2]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda bundle: pickle.loads(pickle.dumps(bundle))])
def test_a_copy_has_its_own_arrays_parts_and_numbers(duplicate):
    eden = harbour()
    eden.sell()
    twin = duplicate(eden)
    twin.prices.by_stock *= 2
    twin.sell()
    assert (twin.name, twin.total, twin.revenue.tolist()) == ("Eden", 3 * 753, [420, 1086])
    assert (eden.total, eden.revenue.tolist()) == (753, [210, 543])


def test_replace_shares_the_other_arrays_but_not_the_numbers():
    eden = harbour()
    eden.sell()
    other = eden.replace(catch=np.ones((2, 3)))
    other.sell()
    assert eden.revenue.tolist() == [111, 111] and (eden.sales, other.sales) == (2, 4) and eden.catch[0, 0] == 0


@pytest.mark.parametrize(
    "wrong",
    [np.ones((2, 3), int), np.ones((2, 3), ">f8"), np.ones(6), np.ones((3, 2)).T, np.ones((2, 6))[:, ::2], [[1.0]]],
    ids=["whole numbers", "big-endian", "flat", "transposed", "strided", "list"],
)
def test_an_array_that_a_kernel_would_misread_is_refused(wrong):
    eden = harbour()
    with pytest.raises(TypeError, match="catch must be a contiguous array of float64"):
        eden.catch = wrong
    eden.sell()
    assert eden.total == 753


def test_a_part_of_another_kind_is_refused():
    with pytest.raises(TypeError, match="prices must be a Prices"):
        harbour().prices = harbour()


def test_a_bundle_with_an_unset_field_never_reaches_a_kernel():
    with pytest.raises(AttributeError, match=r"Harbour\.prices was never set"):
        Harbour().with_zeros(boat=2, stock=3).sell()
    with pytest.raises(AttributeError, match=r"Prices\.by_stock was never set"):
        harbour().replace(prices=Prices()).sell()


def test_a_part_with_an_unset_field_cannot_be_slipped_into_a_bundle_in_use():
    eden = harbour()
    eden.sell()
    eden.prices = Prices()
    with pytest.raises(AttributeError, match=r"Prices\.by_stock was never set"):
        eden.sell()


def test_a_kernel_cannot_replace_an_array():
    @kernel
    def swap(prices, values):
        prices.by_stock = values

    with pytest.raises(Exception, match="cannot replace"):
        swap(harbour().prices, np.ones(3))


@subkernel
def ratio(above, below):
    return above / below


@subkernel
def doubled(values):
    return np.multiply(values, 2.0)


@subkernel
def itself(values):
    return values


def test_dividing_by_zero_gives_infinity():
    @kernel
    def both(above, below):
        return above / below, ratio(-above, below)

    assert both(1.0, 0.0) == (math.inf, -math.inf)


def test_an_index_that_is_written_out_may_count_from_the_end():
    @kernel
    def ends(values, table, row):
        values[-2] = 7.0
        table[row, -2] = 8.0
        return values[-1], table[row, -1], table[-1, row]

    values, table = np.arange(3.0), np.arange(9.0).reshape(3, 3)
    assert ends(values, table, 1) == (2, 5, 7)
    assert values.tolist() == [0, 7, 2] and table[1].tolist() == [3, 8, 5]


def test_a_function_that_names_numpy_or_calls_one_that_does_may_return_arrays():
    @kernel
    def twice(values):
        return doubled(doubled(values))

    assert twice(np.ones(2)).tolist() == [4, 4]


def test_any_other_subkernel_may_not_return_an_array_and_none_takes_keywords():
    @kernel
    def first(values):
        return itself(values)[0]

    @kernel
    def half(value):
        return ratio(value, below=2.0)

    for call in (lambda: first(np.ones(2)), lambda: half(1.0)):
        with pytest.raises(numba.TypingError):
            call()
