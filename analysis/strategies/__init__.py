"""Which harvest strategies are efficient?"""

from .harvest import read_strategies, strategies
from .outcomes import rank_cases

__all__ = ["rank_cases", "read_strategies", "strategies"]
