"""Fish stocks as numba kernels: Fox, at age and sex, seasonal and spatial, and static; and reference points."""
