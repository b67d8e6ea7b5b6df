"""Which effort gives the most profit in the long run?"""

from .numbers import EconomicYield, mey

__all__ = ["EconomicYield", "mey"]
