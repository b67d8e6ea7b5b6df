"""Ways to cover a tonne of catch besides quota held, and what gets in the way of leasing it. All are off by default."""
