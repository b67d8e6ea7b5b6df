"""`quotasim check`."""

from . import options
from .printing import print_sentences, say
from .sheets import print_table

_POINTS = {
    "base_f": "base F",
    "f_msy": "F MSY",
    "f20": "F20",
    "msy": "MSY",
    "b_msy": "SSB MSY",
    "unfished_ssb": "unfished SSB",
    "b_lim": "Blim",
}


def command(scenario: options.Scenario, set_: options.Set = None) -> None:
    """Find every fault in a scenario, and show what it holds."""
    from ..analysis.checkup import check

    found = check(scenario, set_)
    say(found.summary)
    stocks = found.stocks.dropna(axis="columns", how="all").rename(columns={"target_f": "target F"})
    print_table(stocks, f"Stocks at the start (tonnes; {found.scenario.settings.currency} a tonne)")
    print_table(found.fleets if found.fleets["base_days"].any() else found.fleets.drop(columns="base_days"), "Fleets")
    if len(points := found.reference_points):
        print_table(points[["stock", *_POINTS]].rename(columns=_POINTS), "Reference points (F a year; tonnes)")
        if flat := ", ".join(points.loc[~points["peaked"].astype(bool), "stock"]):
            say(f"Yield has no peak for {flat}, so F MSY is where it levels off.")
    say()
    for warning in found.warnings:
        say(f"Warning: {warning}", error=True)
    count = len(found.warnings)
    say("The scenario is valid" + (f", with {count} warning{'s' * (count > 1)}." if count else "."))
    print_sentences([str(found.drift)], "Warning: " * found.drift.is_far)
