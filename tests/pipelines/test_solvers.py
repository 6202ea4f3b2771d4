import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines import Instance
from pipelines.solvers import solve_hitting_set
from pipelines.solvers.greedy import greedy, packing_bound
from pipelines.solvers.highs import solve_with_highs
from pipelines.solvers.maxsat import solve_with_maxsat
from pipelines.solvers.search_tree import search_tree
from tests.brute import hits_all, hitting_number
from tests.strategies import families

SOLVERS = {
    "tree": lambda sets, k: search_tree(sets, len(sets) if k is None else k),
    "highs": solve_with_highs,
    "maxsat": solve_with_maxsat,
    "all": lambda sets, k: solve_hitting_set(Instance.of(sets), k),
}


@pytest.mark.parametrize("name", SOLVERS)
@given(family=families(d=3, elements=9, most=18, least=1).filter(bool), margin=st.integers(-1, 1))
def test_a_solver_agrees_with_brute_force(name, family, margin):
    sets, best = Instance.of(family).sets, hitting_number(family)
    smallest, bounded = SOLVERS[name](sets, None), SOLVERS[name](sets, best + margin)
    assert hits_all(smallest, sets)
    assert len(smallest) == best
    assert bounded is None if margin < 0 else hits_all(bounded, sets) and len(bounded) <= best + margin


@given(families(least=1))
def test_the_quick_bounds_are_bounds(family):
    sets = Instance.of(family).sets
    assert hits_all(greedy(sets), sets)
    assert packing_bound(sets) <= hitting_number(sets)


@pytest.mark.parametrize("seed", range(3))
def test_the_solvers_agree_on_several_components_too_large_for_brute_force(seed):
    rng = random.Random(seed)
    edges = [
        rng.sample(range(start, start + size), 2)
        for start, size in [(0, 9), (9, 70)]
        for _ in range(3 * size)
    ]
    sets = Instance.of(edges).sets
    (best,) = {len(SOLVERS[name](sets, None)) for name in ("highs", "maxsat", "all")}
    for name in ("highs", "maxsat", "all"):
        assert SOLVERS[name](sets, best - 1) is None
        assert hits_all(SOLVERS[name](sets, best), sets)
