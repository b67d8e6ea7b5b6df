"""Quotas on catch, which count fish discarded at age."""

import pytest
from fisheries import BEHAVIOURS, run, three_boats

DISCARDED = {"stocks.cod.discard_rate": 0.2, "years": 1}


def cod(overrides):
    return run(three_boats(DISCARDED | overrides)).table("stocks").set_index("stock").loc["cod"]


@pytest.mark.parametrize("behaviour", sorted(set(BEHAVIOURS) - {"dynamic"}))
@pytest.mark.parametrize(("basis", "limited"), [("landings", "landings"), ("catch", "catch")])
def test_a_binding_tac_is_what_is_landed_or_what_is_caught(basis, limited, behaviour):
    stock = cod({"regime.quota_basis": basis, "behaviour.model": behaviour, "stocks.cod.tac": 25})
    assert stock[limited] == pytest.approx(25, rel=1e-5)
    assert stock["landings"] == pytest.approx(0.8 * stock["catch"])


@pytest.mark.parametrize(("basis", "tac"), [("landings", 0.8 * 0.01 * 2500), ("catch", 0.01 * 2500)])
def test_a_rule_gives_the_same_f_on_either_basis(basis, tac):
    stock = cod({"stocks.cod.quota_basis": basis, "stocks.cod.tac": None, "stocks.cod.target_f": 0.01})
    assert stock[["tac", "fishing_mortality"]].tolist() == pytest.approx([tac, 0.01], rel=1e-5)
