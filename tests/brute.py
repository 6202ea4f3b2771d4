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
