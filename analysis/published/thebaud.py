"""Thebaud et al. (2017): a discard ban in the South East Trawl, with and without trade in quota."""

import warnings

from ...scenarios.errors import InputWarning
from ...scenarios.scenario import load
from ..adaptation import Adaptation, adapt
from ..compare import compare
from ..comparison import Comparison
from .reproduction import AS_PUBLISHED, Check, Reproduction, Section, within

CITATION = (
    "Thebaud et al. (2017), Modeling the impacts of a discard ban in a mixed fishery under catch-quota management"
)
FREE, BAN = "no trade, discards allowed", "no trade, discards banned"
TRADE, TRADE_AND_BAN = "open trade, discards allowed", "open trade, discards banned"
FLEETS = ["trawl", "seine"]
NOTE = "Vessels are synthetic, and alike within a fleet. Without trade, discarded fish earn their price."


def reproduce() -> Reproduction:
    # The seed is left with nothing to do, and discards earn only in the regimes with no trade.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        alike = load("south-east-trawl", AS_PUBLISHED | {"fleet.catchability_cv": 0, "notes": NOTE})
        earning = alike.override({"behaviour.discards_earn": True})
    ours, theirs, adaptation = compare(alike), compare(earning), adapt(earning, points=21)
    sections = [_claims(theirs), _multipliers(adaptation), _present_values(ours, theirs)]
    return Reproduction(CITATION, sections, lambda: theirs.figures() | adaptation.figures())


def _claims(comparison: Comparison) -> Section:
    npv, fleet = comparison.totals.set_index("case")["npv"] / 1e6, _fleet_npv(comparison)
    stocks = comparison.stock_years.set_index(["case", "stock", "year"]).to_dict("index")
    effort = comparison.tallies.fleet_years.groupby(["case", "fleet"])["effort"].agg(["sum", "last"])
    lease, fish = _lease_prices(comparison), stocks[TRADE, "morwong", 2016]["price"]
    first = stocks[FREE, "flathead", 2009]
    discards = [stocks[FREE, "morwong", year]["discards"] for year in (2009, 2016)]
    flathead = [lease[TRADE, "flathead", year] for year in (2009, 2016)]
    capped, dear = (lease[case, "morwong", 2016] / fish for case in (TRADE, TRADE_AND_BAN))
    loss, loss_with_trade = npv[BAN] / npv[FREE] - 1, npv[TRADE_AND_BAN] / npv[TRADE] - 1
    gain, gain_with_ban = npv[TRADE] / npv[FREE] - 1, npv[TRADE_AND_BAN] / npv[BAN] - 1
    seiners = (fleet[FREE, "seine"] - fleet[BAN, "seine"]) / (npv[FREE] - npv[BAN])
    moved = [fleet[TRADE_AND_BAN, name] - fleet[TRADE, name] for name in ("seine", "trawl")]
    cut, last_cut = (effort[over][FREE] / effort[over][BAN] for over in ("sum", "last"))
    over, rise, fall = first["catch"] / first["tac"], _span(discards), _span(flathead)
    shift, moves = f"{moved[0]:+.1f}, {moved[1]:+.1f}", moved[0] > 0 > moved[1]
    claims = [
        ("No trade: flathead catch at first, over its TAC", "above 1", f"{over:.2f}", over > 1),
        ("No trade: morwong discards, t", "rise", rise, discards[1] > discards[0]),
        ("No trade: the ban's effect on NPV", "a strong fall", f"{loss:+.1%}", loss < -0.1),
        ("No trade: the seiners' share of that loss", "most", f"{seiners:.0%}", seiners > 0.5),
        ("No trade: the ban divides seiners' effort by", "3", f"{cut['seine']:.1f}", round(cut["seine"]) == 3),
        ("No trade: the ban divides trawlers' effort by", "2", f"{cut['trawl']:.1f}", round(cut["trawl"]) == 2),
        ("Trade: flathead's lease price, AU$ a tonne", "falls", fall, flathead[1] < flathead[0]),
        ("Trade: morwong's last lease price over its fish price", "1", f"{capped:.2f}", abs(capped - 1) < 0.01),
        ("Trade and ban: the same", "above 1", f"{dear:.2f}", dear > 1),
        ("Trade: the ban's effect on NPV", "barely any", f"{loss_with_trade:+.1%}", abs(loss_with_trade) < 0.05),
        ("Trade: its effect on seiners and trawlers, AU$ million", "up, down", shift, moves),
        ("Trade's effect on NPV under the ban", "a large gain", f"{gain_with_ban:+.1%}", gain_with_ban > 0.1),
        ("Trade's effect on NPV with discards allowed", "a limited gain", f"{gain:+.1%}", 0 < gain < 0.1),
    ]
    note = (
        "Vessels of a fleet are alike here, and discarded fish earn their price where there is no trade, as the "
        "paper's results imply. We read strong and large as over 10%, and barely any as under 5%. Effort is that of "
        f"all eight years; in the last alone it is divided by {last_cut['seine']:.1f} and {last_cut['trawl']:.1f}."
    )
    return Section("What the paper claims", [Check(a, b, c, bool(d)) for a, b, c, d in claims], note)


def _multipliers(adaptation: Adaptation) -> Section:
    checks, others = [], []
    for trade, words, published in (("none", "No trade", 0.13), ("open", "Trade", 0.53)):
        minima = adaptation.minima.loc[adaptation.minima["trade"] == trade, "multiplier"].tolist()
        nearest = min(minima, key=lambda multiplier: abs(multiplier - published))
        checks.append(within(f"{words}: the local minimum nearest the paper's", published, nearest, 0.03))
        others += [f"{each:.2f} ({words.lower()})" for each in minima if each != nearest]
    also = " and ".join(others) or "no other"
    note = f"Agreement is within 0.03. The paper gives one minimum of each curve; we also find {also}."
    return Section("Multiplier on the trawlers' catchability of morwong (Eq. 8)", checks, note)


def _present_values(ours: Comparison, theirs: Comparison) -> Section:
    unpaid, paid, checks = _fleet_npv(ours), _fleet_npv(theirs), []
    for case in ours.cases:
        for what, fleets in ((case.capitalize(), FLEETS), ("  trawlers", ["trawl"]), ("  seiners", ["seine"])):
            checks.append(Check(what, sum(paid[case, f] for f in fleets), sum(unpaid[case, f] for f in fleets)))
    note = (
        "The paper draws its NPVs and prints none, so both columns are ours: with discarded fish earning their price "
        "where there is no trade, as in the paper, and with them earning nothing, as by default."
    )
    return Section("Net present values, in AU$ million", checks, note, "discards earn", "they do not")


def _span(ends: list[float]) -> str:
    return f"{ends[0]:,.0f} to {ends[1]:,.0f}"


def _fleet_npv(comparison: Comparison) -> dict:
    return (comparison.fleets.set_index(["case", "fleet"])["npv"] / 1e6).to_dict()


def _lease_prices(comparison: Comparison) -> dict:
    return comparison.markets.set_index(["case", "stock", "year"])["lease_price"].to_dict()
