"""The colours of every figure and of the report."""

# Okabe and Ito's set for colour-blind readers, less its yellow, which is too faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#222222")
GREY = "#666666"
