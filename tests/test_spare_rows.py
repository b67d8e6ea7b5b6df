"""Arrays that grow."""

import copy
from typing import Annotated

import numpy as np

from quotasim.arrays import Floats
from quotasim.bundles import Bundle
from quotasim.kernels import kernel
from quotasim.spare_rows import SpareRows


class Hold(Bundle):
    catch: Annotated[Floats, "vessel", "stock"]
    prices: Annotated[Floats, "stock"]

    @kernel
    def add_a_tonne_each(self) -> None:
        for v in range(len(self.catch)):
            self.catch[v, 0] += 1.0


def two_that_share():
    first = Hold().with_zeros(vessel=1, stock=2)
    return [first, first.replace()]


def test_rows_are_kept_new_ones_are_zero_and_what_was_shared_still_is():
    holds, spare = two_that_share(), SpareRows(room=2)
    for vessels in range(2, 9):
        spare.lengthen(holds, {"vessel": vessels})
        holds[vessels % 2].add_a_tonne_each()
    assert holds[0].catch is holds[1].catch and len(holds[0].prices) == 2
    assert holds[0].catch.tolist() == [[tonnes, 0] for tonnes in (7, 7, 6, 5, 4, 3, 2, 1)]


def test_an_array_that_somebody_has_replaced_is_the_one_that_grows():
    holds, spare = two_that_share(), SpareRows(room=9)
    spare.lengthen(holds, {"vessel": 2})
    holds[0].catch = np.full((2, 2), 5.0)
    spare.lengthen(holds, {"vessel": 3})
    assert holds[0].catch[:, 0].tolist() == [5, 5, 0] and holds[1].catch[:, 0].tolist() == [0, 0, 0]


def test_a_copy_grows_apart_from_the_original():
    holds, spare = two_that_share(), SpareRows(room=9)
    spare.lengthen(holds, {"vessel": 2})
    twins, their_spare = copy.deepcopy((holds, spare))
    their_spare.lengthen(twins, {"vessel": 3})
    twins[0].add_a_tonne_each()
    spare.lengthen(holds, {"vessel": 3})
    assert twins[1].catch.sum() == 3 and not holds[0].catch.any()
