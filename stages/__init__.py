"""The reduction rules: stream in, stream out."""

from stages.buss_kernel import buss, cap_degrees, high_degree, one_pass_buss, take_loops
from stages.decisions import Infeasible, No, Note, Take
from stages.flow import Flow, stage
from stages.general import cache, collect, drop_repeats
from stages.guarantees import ANSWER, MINIMAL_SOLUTIONS, OPTIMUM
from stages.hitting import counting_bound
from stages.reduced import Reduced

__all__ = [
    "ANSWER",
    "MINIMAL_SOLUTIONS",
    "OPTIMUM",
    "Flow",
    "Infeasible",
    "No",
    "Note",
    "Reduced",
    "Take",
    "buss",
    "cache",
    "cap_degrees",
    "collect",
    "counting_bound",
    "drop_repeats",
    "high_degree",
    "one_pass_buss",
    "stage",
    "take_loops",
]
