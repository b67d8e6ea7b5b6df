"""What a sessf replicate costs without trade, with `calibrated` vessels, and under balancing rules."""

import warnings

from measure import in_turn, replicates, show

import quotasim

CALIBRATED = {"behaviour.model": "calibrated"}
RULES = {
    "regime.carry_over": 0.1,
    "regime.borrowing": 0.1,
    "regime.transformation": 0.05,
    "regime.de_minimis": 0.05,
    "regime.use_cap": 0.08,
    "market.transaction_cost": 0.05,
    "regime.over_quota_fee": 2500,
    "regime.fee_ramp": [[0.2, 1.2], [0.4, 1.4]],
}
RULES_AT_ZERO = {f"regime.{rule}": 0 for rule in ("carry_over", "borrowing", "transformation", "de_minimis")}


def times_of(cases: dict[str, dict], turns: int, each: int) -> dict[str, float]:
    works = {name: replicates(quotasim, quotasim.load("sessf", overrides)) for name, overrides in cases.items()}
    return in_turn(works, turns, each)


def main() -> None:
    warnings.simplefilter("ignore")
    cases = {"metier": {}, "no trade": {"regime.trade": "none"}, "calibrated": CALIBRATED, "off": RULES_AT_ZERO}
    times = times_of(cases, 40, 10)
    show("sessf with open trade, one replicate", 1e3 * times["metier"], "ms")
    show("  without trade, over that", times["no trade"] / times["metier"], "times", at_most=1.3)
    show("  with calibrated vessels", times["calibrated"] / times["metier"], "times", at_most=1)
    show("  with the balancing rules at zero", times["off"] / times["metier"], "times", at_most=1.05)
    for name, keys in {"metier": {}, "calibrated": CALIBRATED}.items():
        times = times_of({"none": keys, "one": keys | {"regime.carry_over": 0.1}, "all": keys | RULES}, 40, 5)
        show(f"{name} vessels: with carry-over, over no rule", times["one"] / times["none"], "times")
        show("  with every rule", times["all"] / times["none"], "times", at_most=2)
    market = quotasim.run(quotasim.load("sessf", RULES), replicates=100, tables=["market"]).market
    show("every rule, 100 replicates: market-years cleared", 100 * market["cleared"].mean(), "%", at_least=99.9)


if __name__ == "__main__":
    main()
