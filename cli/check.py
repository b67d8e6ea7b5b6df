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
    from ..analysis.cases.stocks import ssb_units
    from ..analysis.checkup import check
    from ..analysis.checkup.contents import verdict

    found = check(scenario, set_)
    say(found.summary)
    stocks = found.stocks.dropna(axis="columns", how="all").rename(columns={"target_f": "target F"})
    units = ssb_units(found.scenario)
    unit = {"SSB unit": lambda table: table["stock"].map(units).fillna("tonnes")} if units else {}
    print_table(stocks.assign(**unit), f"Stocks at the start (tonnes; {found.scenario.settings.currency} a tonne)")
    print_table(found.fleets if found.fleets["base_days"].any() else found.fleets.drop(columns="base_days"), "Fleets")
    if len(points := found.reference_points):
        shown = points[["stock", *_POINTS]].rename(columns=_POINTS).assign(**unit)
        print_table(shown, "Reference points (F a year; tonnes)")
        if flat := ", ".join(points.loc[~points["peaked"].astype(bool), "stock"]):
            say(f"Yield has no peak for {flat}, so F MSY is where it levels off.")
    say()
    for warning in found.warnings:
        say(f"Warning: {warning}", error=True)
    print_sentences([verdict(found)])
    print_sentences([str(found.drift)], "Warning: " * found.drift.is_far)
