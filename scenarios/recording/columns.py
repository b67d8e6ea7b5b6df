"""The result tables and what their columns mean. The reference in the docs is made from this file."""

from collections.abc import Collection

from ..errors import InputError, suggest

# Every table starts with `case`, `replicate` and `year`.
TABLES: dict[str, dict[str, str]] = {
    "stocks": {
        "stock": "The stock.",
        "biomass": "Tonnes at the start of the year. Empty for a static stock whose biomass is not given.",
        "ssb": "Spawning biomass at the start of the year, in tonnes. For a Fox stock, its biomass.",
        "fishing_mortality": "Fbar; for a Fox stock, catchability times effort. Empty where `biomass` is.",
        "tac": "Tonnes. Empty for a stock with no quota.",
        "catch": "Tonnes, other fleets' included: landings plus discards.",
        "landings": "Tonnes, other fleets' included.",
        "discards": "Tonnes discarded at age or over quota, other fleets' included.",
        "price": "Mean money a tonne that the vessels were paid, or would have been.",
        "other_landings": "Tonnes landed by fleets outside the model.",
        "other_discards": "Tonnes that they discarded.",
        "other_tac": "Tonnes of the TAC set aside for them.",
    },
    "vessels": {
        "vessel": "The vessel.",
        "fleet": "Its fleet.",
        "effort": "Days at sea.",
        "revenue": "Gross value of landings, and revenue from other species.",
        "lease_income": "Money from quota leased out, less money for quota leased in.",
        "profit": "The owner's result: revenue and lease income, less all the costs below but `implicit_costs`.",
        "limited_by": "What held its effort back: the name of a quota, `capacity` or `profit`. For a lessor, "
        "`having left`.",
        "variable_costs": "Costs of days at sea, quadratic and marketing costs included.",
        "fixed_costs": "Fixed costs.",
        "capital_costs": "Depreciation and the opportunity cost of capital.",
        "wages": "The crew's share.",
        "fees": "Over-quota fees.",
        "fixed_lease_costs": "Money paid at fixed lease prices, for stocks with no TAC.",
        "gos": "Gross operating surplus, which charges every tonne landed at its lease price.",
        "nos": "Net operating surplus: `gos` less capital costs.",
        "fte": "Crew, in full-time equivalents.",
        "wage_per_fte": "Wages over `fte`, or zero if there is none.",
        "boats": "1 if it fished, else 0. For a `recursive` vessel, its effort over its base-year effort.",
        "transaction_costs": "Paid on top of the price of quota leased in, and lost to all.",
        "implicit_costs": "What a `calibrated` vessel heeds beyond its accounts: it maximises `profit` less this. "
        "Zero for other behaviours.",
    },
    "activity": {
        "season": "The season, from 1.",
        "vessel": "The vessel.",
        "metier": "The metier. One that was not fished has no row.",
        "effort": "Days at sea.",
    },
    "catches": {
        "vessel": "The vessel.",
        "stock": "The stock. One that has no quota and that the vessel did not catch has no row.",
        "allocated": "Tonnes of quota from its holdings. Empty for a stock with no quota.",
        "leased": "Tonnes leased in, less tonnes leased out. A shared quota's are split by its stocks' TACs.",
        "catch": "Tonnes: landings plus discards.",
        "landings": "Tonnes.",
        "discards": "Tonnes.",
        "shadow_price": "What a further tonne of quota was worth to the vessel at the start of the year: the lease "
        "price under trade, and otherwise its own. Empty for a stock with no quota.",
    },
    "market": {
        "season": "The season, from 1.",
        "stock": "The quota, which has its stock's name unless it covers several. Without trade there are no rows.",
        "lease_price": "Money a tonne.",
        "supply": "Tonnes of quota not yet used, investors' included.",
        "demand": "Tonnes that vessels bid for, for the rest of the year at that price.",
        "iterations": "Calls for demand that it took to find the prices of all quotas.",
        "cleared": "Whether demand equals supply, or is less at a price of zero, or more at the cap.",
        "fleet": "The fleet whose market it is, or `all` under open trade.",
        "cap": "The highest price allowed. Empty if there is none.",
    },
    "trades": {
        "season": "The season, from 1.",
        "stock": "The quota.",
        "seller": "A vessel, or `investors`.",
        "buyer": "A vessel.",
        "tonnes": "Tonnes leased.",
        "lease_price": "Money a tonne.",
    },
    "fishery": {
        "effort": "Days at sea of all vessels.",
        "active_vessels": "The sum of `boats`.",
        "revenue": "Of all vessels.",
        "profit": "Of all vessels.",
        "fees": "Over-quota fees paid.",
        "investor_income": "What outside investors earned from leasing out quota.",
        "ner": "Net economic returns: the sum of `nos`. It charges for quota only where there is trade.",
        "net_wages": "Wages, less the opportunity wage for each full-time equivalent.",
        "laspeyres": "Index of fish prices, weighted by base-year landings.",
        "paasche": "Index of fish prices, weighted by this year's landings.",
        "fisher": "The geometric mean of the two.",
        "uncleared": "Lease markets that did not clear.",
        "implicit_costs": "Of all vessels.",
        "fixed_lease_costs": "Paid to holders outside the model, for stocks with no TAC.",
        "consumer_surplus": "What buyers of fish have gained since the base year, as prices respond to landings.",
    },
    "ages": {
        "stock": "A stock with ages.",
        "sex": "Empty for a seasonal stock.",
        "area": "Empty for a stock without areas.",
        "age": "Years.",
        "numbers_thousands": "Fish at the start of the year.",
        "fishing_mortality": "F, summed over the seasons.",
        "catch": "Tonnes.",
    },
    "quota_left": {
        "season": "The season, from 1. A run with one season has no rows.",
        "vessel": "The vessel.",
        "stock": "The quota.",
        "tonnes": "Quota held and not used, at the end of the season. Negative after an overshoot.",
    },
    "cover": {
        "vessel": "The vessel. There are rows only in years when some balancing rule is in force.",
        "stock": "The quota.",
        "catch": "Tonnes that would count against it, were all landed: the sum of the next five columns.",
        "by_quota": "Covered by quota held. Below zero if the vessel borrowed or paid so as to bank or transform.",
        "by_transformation": "Covered by other quotas.",
        "by_borrowing": "Covered by next year's quota.",
        "by_fee": "Landed over quota, for a fee.",
        "discarded": "Discarded for want of quota; under a ban, as a de minimis.",
        "allocated": "Tonnes from its holdings.",
        "carried_in": "Tonnes banked last year.",
        "repaid": "Tonnes taken back for what it had borrowed.",
        "leased": "Tonnes leased in, less out.",
        "transformed_out": "Tonnes given up to cover other quotas.",
        "banked": "Tonnes kept for next year.",
        "lapsed": "Tonnes neither used nor kept.",
        "owed": "Tonnes still to be repaid, at the end of the year.",
    },
}

# These come with `vessels`, from runs in which the fleet or its holdings may change, or that name owners or ports.
LONG_RUN_TABLES: dict[str, dict[str, str]] = {
    "register": {
        "vessel": "The vessel. It has a row in January of its first year, and another if it leaves.",
        "fleet": "Its fleet.",
        "owner": "Its owner.",
        "port": "Its port. Empty if it has none.",
        "change": "`present` at the start, `entered` or `left`.",
        "reason": "`losses` or `profits`; `added` or `removed` from Python. Empty at the start.",
        "like": "The vessel that a newcomer copies. Empty for others.",
        "cover": "Last year's earnings, with quota charged at its lease price, over fixed and capital costs: the "
        "leaver's own, or those of the vessel copied. Empty for others, and where there are no such costs.",
    },
    "share_sales": {
        "stock": "The stock.",
        "seller": "A vessel, which may have left.",
        "buyer": "A vessel.",
        "share": "Of the vessels' part of the TAC, sold for good in January.",
        "tonnes": "That share of last year's.",
        "share_price": "Money for each of those tonnes. The payment is in no account.",
    },
}


def known_tables(names: Collection[str]) -> tuple[str, ...]:
    """Return the tables named, in their usual order."""
    names = ["vessels" if name in LONG_RUN_TABLES else name for name in names]
    for name in set(names) - TABLES.keys():
        raise InputError(f'There is no result table "{name}".{suggest(name, TABLES)}')
    return tuple(name for name in TABLES if name in names)
