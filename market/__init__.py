"""The lease market and fish prices. The market sees demand, never a vessel's insides."""

from .quota_market import MarketWarning, QuotaMarket

__all__ = ["MarketWarning", "QuotaMarket"]
