"""A trading floor: those who may trade with each other, as the auctioneer sees them."""

from typing import Annotated, Protocol

from ..arrays import Flags, Floats, Ints
from ..bundles import Bundle
from ..kernels import kernel, subkernel

# Demand jumps when a vessel ties up (B.14). The auctioneer smooths each jump over a `temperature`, a share of a day's
# revenue, and cools it in stages. Trades and fishing follow the plans made at the last and coldest.
TEMPERATURES = (0.1, 0.03, 0.009, 0.0027, 8.1e-4, 2.43e-4, 1e-4)
COLDEST = TEMPERATURES[-1]


class Call(Bundle):
    """One call of prices, the bidders' answer, and how far that is from clearing the markets."""

    prices: Annotated[Floats, "quota"]
    temperature: float
    is_probe: bool  # whether the bidders may leave out the slopes
    is_to_all: bool  # on a floor, so that one vessel may answer for those that are like it
    demand: Annotated[Floats, "quota"]  # tonnes for the rest of the year
    slope: Annotated[Floats, "quota", "quota"]  # of each demand in each price

    surplus: Annotated[Floats, "quota"]  # supply less demand, over the floor's `scale`
    residual: Annotated[Floats, "quota"]  # zero where a market has cleared
    jacobian: Annotated[Floats, "quota", "quota"]
    gap: float  # the length of the residual


class Bidders(Protocol):
    """What vessels tell the auctioneer. If they are a bundle with a compiled `add_demand`, so is the whole search."""

    @property
    def demand_jumps(self) -> bool:
        """Whether demand depends on the temperature."""
        ...

    def add_demand(self, vessels: Ints, call: Call) -> None:
        """Add what the `vessels` want at the prices called to the call's `demand` and `slope`."""
        ...


class TradingFloor(Bundle):
    """The lease markets of one group of vessels: all of them, one fleet, or one vessel that cannot trade."""

    name: str
    vessels: Annotated[Ints, "member"]
    investors: Annotated[Floats, "quota"]  # tonnes that they still offer here

    supply: Annotated[Floats, "quota"]
    overshoot: Annotated[Floats, "quota"]  # tonnes landed beyond quota in earlier seasons, which vessels would cover
    cap: Annotated[Floats, "quota"]  # the highest price
    fish_price: Annotated[Floats, "quota"]  # by which prices are measured
    scale: Annotated[Floats, "quota"]  # tonnes by which excess demand is measured

    prices: Annotated[Floats, "quota"]  # where the search starts, and then where it ended
    demand: Annotated[Floats, "quota"]  # the bids on which trades were made
    cleared: Annotated[Flags, "quota"]
    calls: int  # for demand, this season

    # The search's own notes
    coldest: float  # the temperature at which prices are sought
    tolerance: float
    demand_is_linear: bool  # between its kinks
    rounds_left: int
    trial: Call  # the last call
    current: Call  # the call from which steps are taken
    best_prices: Annotated[Floats, "quota"]
    best_surplus: Annotated[Floats, "quota"]
    best_gap: float
    step: Annotated[Floats, "quota"]
    first_residual: Annotated[Floats, "quota"]  # in a round of bisections
    elimination: Annotated[Floats, "quota", "quota"]

    def __init__(self, name: str, vessels: Ints, quotas: int) -> None:
        self.name, self.vessels, self.coldest = name, vessels, COLDEST
        self.trial, self.current = Call().with_zeros(quota=quotas), Call().with_zeros(quota=quotas)
        self.with_zeros(quota=quotas)

    @kernel
    def begin_call(self, temperature: float) -> None:
        """Clear the trial for a new answer to its prices."""
        call = self.trial
        call.temperature = temperature
        for j in range(len(call.prices)):
            call.demand[j] = self.overshoot[j]
            for k in range(len(call.prices)):
                call.slope[j, k] = 0.0
        self.calls += 1

    @subkernel
    def set_fish_prices(self, fish_price: Floats) -> None:
        """A quota whose fish fetch nothing is measured by the dearest fish."""
        dearest = 1.0
        for k in range(len(fish_price)):
            dearest = max(dearest, fish_price[k])
        for k in range(len(fish_price)):
            self.fish_price[k] = fish_price[k] if fish_price[k] > 0.0 else dearest

    @subkernel
    def is_call_current(self) -> bool:
        """Return whether the last call was at the prices found, so that the plans made for it stand."""
        current = self.calls > 0 and self.trial.temperature == self.coldest
        for k in range(len(self.prices)):
            current = current and self.trial.prices[k] == self.prices[k]
        return current

    @subkernel
    def tolerance_tonnes(self, k: int) -> float:
        """Return the tonnes by which demand may miss supply, which must be something even if there is no supply."""
        return self.tolerance * max(self.supply[k], 1e-3 * self.scale[k])

    @subkernel
    def is_cleared(self, k: int, price: float, demand: float) -> bool:
        """Return whether demand equals supply, or is less at price zero, or more at the cap."""
        allowed, excess = self.tolerance_tonnes(k), demand - self.supply[k]
        return (excess <= allowed or price >= self.cap[k]) and (excess >= -allowed or price <= 0.0)


@subkernel
def collect_demand(floor: TradingFloor, bidders: Bidders, temperature: float) -> None:
    """Call the trial's prices, and collect the answer."""
    floor.begin_call(temperature)
    bidders.add_demand(floor.vessels, floor.trial)


@subkernel
def copy_into(target: Floats, source: Floats) -> None:
    """Numba takes two seconds to compile `target[:] = source`."""
    for k in range(len(target)):
        target[k] = source[k]
