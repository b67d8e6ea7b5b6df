"""The result tables: their columns, and how a run fills them."""
