"""From checked tables to the arrays that a model runs on, with calibration and the targets of its rules."""
