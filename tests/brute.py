"""Answers from the definitions, by trying everything. Nothing here imports the product."""

from collections import Counter, defaultdict
from itertools import chain, combinations

import networkx


def subsets(items, most=None):
    items = sorted(set(items), key=repr)
    sizes = range(len(items) + 1 if most is None else most + 1)
    return map(frozenset, chain.from_iterable(combinations(items, size) for size in sizes))


def hits_all(chosen, records):
    return all(set(chosen) & set(record) for record in records)


def hitting_number(records):
    """The size of a smallest hitting set, or None."""
    return next((len(s) for s in subsets(chain(*records)) if hits_all(s, records)), None)


def smallest_cover(edges):
    """For graphs of some dozen vertices: a vertex of the highest degree is in it, or else its neighbours."""
    edges = {frozenset(edge) for edge in edges}
    forced = {vertex for edge in edges if len(edge) == 1 for vertex in edge}
    if forced or not edges:
        return forced and forced | smallest_cover(edge for edge in edges if not edge & forced)
    graph = networkx.Graph(map(tuple, edges))
    if len(parts := list(networkx.connected_components(graph))) > 1:
        return set().union(*(smallest_cover(graph.subgraph(part).edges) for part in parts))
    vertex = max(sorted(graph, key=repr), key=graph.degree)
    choices = {vertex}, set(graph[vertex])
    return min(
        (some | smallest_cover(edge for edge in edges if not edge & some) for some in choices), key=len
    )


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


def is_bipartite(vertices, edges):
    sides = {}
    for start in vertices:
        queue = [] if start in sides else [(start, 0)]
        for vertex, side in queue:
            if vertex not in sides:
                sides[vertex] = side
                queue += [(other, 1 - side) for other in _around(edges, vertex)]
    return all(sides[u] != sides[v] for u, v in edges)


def _as_networkx(vertices, edges):
    graph = networkx.empty_graph(vertices)
    graph.add_edges_from(map(tuple, edges))
    return graph


def is_chordal(vertices, edges):
    return all(len(cycle) == 3 for cycle in networkx.chordless_cycles(_as_networkx(vertices, edges)))


def is_planar(vertices, edges):
    return networkx.is_planar(_as_networkx(vertices, edges))


def _lists(edges):
    return {vertex: frozenset(_around(edges, vertex)) for vertex in chain(*edges)}


def _paths(edges):
    """The first vertex, last vertex and vertex set of every path."""
    around = _lists(edges)
    paths = {(vertex, vertex, frozenset([vertex])) for vertex in around}
    while paths:
        yield from paths
        paths = {(first, on, used | {on}) for first, last, used in paths for on in around[last] - used}


def longest_path(edges):
    return max((len(used) - 1 for _, _, used in _paths(edges)), default=0)


def longest_cycle(edges):
    around = _lists(edges)
    closed = (len(used) for first, last, used in _paths(edges) if first in around[last])
    return max((length for length in closed if length > 2), default=0)


def fewest_parts(vertices, is_allowed):
    """Into sets of a hereditary family."""

    def fits(rest, parts, most):
        choices = range(min(len(parts) + 1, most))
        grown = ([*parts[:i], {rest[0], *chain(*parts[i : i + 1])}, *parts[i + 1 :]] for i in choices)
        return not rest or any(
            is_allowed(new[i]) and fits(rest[1:], new, most) for i, new in enumerate(grown)
        )

    return next(most for most in range(len(vertices) + 1) if fits(list(vertices), [], most))


def chromatic_number(edges):
    around = _lists(edges)
    busiest = sorted(around, key=lambda vertex: -len(around[vertex]))
    return fewest_parts(busiest, lambda part: not induced(edges, part))


def _reached(around, gone, vertex):
    """The neighbours of a vertex once those that are gone have been eliminated."""
    seen, queue = {vertex}, [vertex]
    for each in queue:
        queue += (around[each] & gone) - seen
        seen |= around[each]
    return seen - gone - {vertex}


def width_of(edges, order):
    around = defaultdict(frozenset, _lists(edges))
    return max((len(_reached(around, set(order[:i]), v)) for i, v in enumerate(order)), default=0)


def treewidth(edges):
    around = _lists(edges)
    for width in range(len(around) + 1):
        level = {frozenset()}
        for _ in range(len(around) - width - 1):
            level = {
                gone | {v}
                for gone in level
                for v in around.keys() - gone
                if len(_reached(around, gone, v)) <= width
            }
        if level:
            return width
    return None


def core(edges, is_multigraph):
    """A multiset of the edges that count, without the pendant trees."""
    left = Counter({edge: min(n, 1 + is_multigraph) for edge, n in Counter(map(frozenset, edges)).items()})
    while leaves := {vertex for vertex, degree in degrees(left).items() if degree < 2}:
        left = Counter({edge: n for edge, n in left.items() if edge.isdisjoint(leaves)})
    return left


def degrees(multiset):
    return Counter(vertex for edge in multiset.elements() for vertex in [*edge] * (3 - len(edge)))


def breaks_cycles(deleted, edges, is_multigraph):
    return not core([edge for edge in edges if set(edge).isdisjoint(deleted)], is_multigraph)


def feedback_number(edges, is_multigraph):
    return next(len(s) for s in subsets(chain(*edges)) if breaks_cycles(s, edges, is_multigraph))
