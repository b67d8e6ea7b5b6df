"""The long run: vessels leave and enter, and shares of quota change hands for good."""
