"""Numerals, text tables, the palette and the style of figures."""
