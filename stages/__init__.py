"""The reduction rules: stream in, stream out."""

from stages.buss_kernel import buss, cap_degrees, high_degree, one_pass_buss, take_loops
from stages.colouring_rules import drop_dominated_vertices, drop_easy_vertices, drop_low_degrees
from stages.cover import small_cover
from stages.cover_kernel import reduce_log
from stages.decisions import Infeasible, No, Note, Take
from stages.degree_rules import bypass_chains, degree_bound, drop_pendant_trees
from stages.deletion import obstructions
from stages.feedback_rules import bypass_low_degrees, thin_multiple_edges
from stages.flow import Flow, stage
from stages.general import binary_cache, cache, collect, drop_repeats
from stages.guarantees import ANSWER, MINIMAL_SOLUTIONS, OPTIMUM
from stages.hitting import counting_bound
from stages.hitting_set_rules import (
    drop_dominated_elements,
    drop_dominated_sets,
    drop_lone_elements,
    take_singletons,
)
from stages.intersection_kernel import bounded_intersection
from stages.plucking import pluck_cores
from stages.reduced import Reduced
from stages.repeating import repeat
from stages.simplicial_kernel import simplicial
from stages.sunflower_kernel import one_pass_sunflower, sunflower
from stages.unobstructed import drop_unobstructed
from stages.vertex_cover_rules import (
    fold_degree_two,
    fold_funnels,
    fold_twins,
    take_crowns,
    take_dominating,
    take_pendants,
    take_unconfined,
)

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
    "binary_cache",
    "bounded_intersection",
    "buss",
    "bypass_chains",
    "bypass_low_degrees",
    "cache",
    "cap_degrees",
    "collect",
    "counting_bound",
    "degree_bound",
    "drop_dominated_elements",
    "drop_dominated_sets",
    "drop_dominated_vertices",
    "drop_easy_vertices",
    "drop_lone_elements",
    "drop_low_degrees",
    "drop_pendant_trees",
    "drop_repeats",
    "drop_unobstructed",
    "fold_degree_two",
    "fold_funnels",
    "fold_twins",
    "high_degree",
    "obstructions",
    "one_pass_buss",
    "one_pass_sunflower",
    "pluck_cores",
    "reduce_log",
    "repeat",
    "simplicial",
    "small_cover",
    "stage",
    "sunflower",
    "take_crowns",
    "take_dominating",
    "take_loops",
    "take_pendants",
    "take_singletons",
    "take_unconfined",
    "thin_multiple_edges",
]
