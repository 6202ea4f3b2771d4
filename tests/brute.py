"""Answers from the definitions, by trying everything. Nothing here imports the product."""

from itertools import chain, combinations


def subsets(items, most=None):
    items = sorted(set(items), key=repr)
    sizes = range(len(items) + 1 if most is None else most + 1)
    return map(frozenset, chain.from_iterable(combinations(items, size) for size in sizes))


def hits_all(chosen, records):
    return all(set(chosen) & set(record) for record in records)


def hitting_number(records):
    """The size of a smallest hitting set, or None."""
    return next((len(s) for s in subsets(chain(*records)) if hits_all(s, records)), None)


def minimal_hitting_sets(records, k):
    solutions = {s for s in subsets(chain(*records), k) if hits_all(s, records)}
    return {s for s in solutions if not any(s - {x} in solutions for x in s)}


def minimal_through(kernel):
    """The minimal hitting sets that a kernel stands for."""
    if kernel.verdict is not None:
        return set()
    return {s | set(kernel.taken) for s in minimal_hitting_sets(list(kernel), kernel.k)}


def induced(edges, keep):
    return {frozenset(edge) for edge in edges if set(edge) <= set(keep)}


def _around(edges, vertex):
    return {other for edge in edges if vertex in edge for other in edge} - {vertex}


def is_cluster(vertices, edges):
    return all(frozenset(pair) in edges for v in vertices for pair in combinations(_around(edges, v), 2))


def is_split(vertices, edges):
    return any(
        len(induced(edges, clique)) == len(clique) * (len(clique) - 1) // 2
        and not induced(edges, vertices - clique)
        for clique in subsets(vertices)
    )


def is_threshold(vertices, edges):
    ends = [v for v in vertices if len(_around(edges, v)) in (0, len(vertices) - 1)]
    return not vertices or (bool(ends) and is_threshold(rest := vertices - {ends[0]}, induced(edges, rest)))


def is_forest(vertices, edges):
    leaves = {v for v in vertices if len(_around(edges, v)) < 2}
    return not vertices or (bool(leaves) and is_forest(rest := vertices - leaves, induced(edges, rest)))


def is_linear_forest(vertices, edges):
    return all(len(_around(edges, v)) <= 2 for v in vertices) and is_forest(vertices, edges)


def is_caterpillar_forest(vertices, edges):
    inner = {v for v in vertices if len(_around(edges, v)) > 1}
    return is_linear_forest(inner, induced(edges, inner))


def is_acyclic(vertices, arcs):
    beaten = {v for u, v in arcs if {u, v} <= vertices}
    return not vertices or (beaten != vertices and is_acyclic(beaten, arcs))


def leaves_class(is_member, edges, deleted):
    left = set(chain(*edges)) - set(deleted)
    if is_member is is_acyclic:
        return is_acyclic(left, edges)
    return all(len(edge) == 2 for edge in induced(edges, left)) and is_member(left, induced(edges, left))


def deletion_number(is_member, edges):
    return next(len(s) for s in subsets(chain(*edges)) if leaves_class(is_member, edges, s))
