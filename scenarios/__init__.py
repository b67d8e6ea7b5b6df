"""Scenarios in, results out: the schema, the readers, the Mesa model and its year loop, and experiments."""
