"""The reduction rules: stream in, stream out."""

from stages.buss_kernel import buss, cap_degrees, high_degree, one_pass_buss, take_loops
from stages.cover import small_cover
from stages.cover_kernel import reduce_log
from stages.decisions import Infeasible, No, Note, Take
from stages.degree_rules import bypass_chains, degree_bound, drop_pendant_trees
from stages.deletion import obstructions
from stages.flow import Flow, stage
from stages.general import cache, collect, drop_repeats
from stages.guarantees import ANSWER, MINIMAL_SOLUTIONS, OPTIMUM
from stages.hitting import counting_bound
from stages.intersection_kernel import bounded_intersection
from stages.plucking import pluck_cores
from stages.reduced import Reduced
from stages.simplicial_kernel import simplicial
from stages.sunflower_kernel import one_pass_sunflower, sunflower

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
    "bounded_intersection",
    "buss",
    "bypass_chains",
    "cache",
    "cap_degrees",
    "collect",
    "counting_bound",
    "degree_bound",
    "drop_pendant_trees",
    "drop_repeats",
    "high_degree",
    "obstructions",
    "one_pass_buss",
    "one_pass_sunflower",
    "pluck_cores",
    "reduce_log",
    "simplicial",
    "small_cover",
    "stage",
    "sunflower",
    "take_loops",
]
