from . import plots as plots
from .measures.dea import dea_efficiency as dea_efficiency
from .measures.paired import mean_intervals as mean_intervals
from .measures.paired import paired_differences as paired_differences
from .strategies import rank_cases as rank_cases
