"""How often sessf's lease markets clear, by Newton steps and by the papers' proportional step."""

import time
import warnings

import numpy as np
from measure import show

import quotasim

REPLICATES = {"newton": 100, "proportional": 10}


def main() -> None:
    warnings.simplefilter("ignore", quotasim.MarketWarning)
    for stocks, markets in ((["flathead", "pink_ling_east"], 2), ("all", 16)):
        for alpha in (0, 0.5, 1):
            for step, replicates in REPLICATES.items():
                case = quotasim.load(
                    "sessf", {"management.stocks": stocks, "behaviour.alpha": alpha, "market.step": step}
                )
                start = time.perf_counter()
                market = quotasim.run(case, replicates=replicates, tables=["market"]).market
                each = 1e3 * (time.perf_counter() - start) / replicates
                excess = (market["demand"] - market["supply"]) / market["supply"].where(market["supply"] > 0)
                gap = np.where(market["lease_price"] > 0, excess.abs(), excess.clip(lower=0))
                worst = market.assign(gap=gap).groupby(["replicate", "year"])["gap"].max().median()
                what = f"{markets} markets, alpha {alpha}, {step}: market-years cleared"
                show(what, 100 * market["cleared"].mean(), "%", at_least=99.9 if step == "newton" else None)
                calls = market["iterations"].median()
                print(f"    a year's median: {calls:.0f} calls, worst gap {worst:.1e}; {each:.0f} ms a replicate")


if __name__ == "__main__":
    main()
