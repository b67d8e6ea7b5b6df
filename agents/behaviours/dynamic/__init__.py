"""Vessels that look ahead to the end of the year, and the solver behind them."""
