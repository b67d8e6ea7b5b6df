"""The lease market and fish prices. The market sees demand, never a vessel's insides."""

from ..errors import MarketWarning
from .quota_market import QuotaMarket

__all__ = ["MarketWarning", "QuotaMarket"]
