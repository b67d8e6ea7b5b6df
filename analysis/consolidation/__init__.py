"""Consolidation: the fleet's size and jobs, and who holds and lands the quota, as vessels leave and enter."""
