"""What the analyses know of an experiment's cases: their regimes, their sums by fleet, and their caveats."""
