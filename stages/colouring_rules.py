"""Rules for colouring."""

from __future__ import annotations

from collections.abc import Iterator

from stages.decisions import Infeasible, No
from stages.flow import stage
from stages.guarantees import OPTIMUM
from streams import Kind, Stream
from streams.graphs.vertices import declares_any

COLOURING = "colouring"


@stage(preserves=OPTIMUM, problems=COLOURING, takes=Kind.GRAPH, passes="1", memory="none")
def refuse_uncolourable(edges: Stream, k: int | None) -> Iterator[No | Stream]:
    """A loop allows no colouring, and any vertex needs a colour.

    >>> import streams
    >>> refuse_uncolourable(streams.read_graph(["ab", "bb"])).verdict.reason
    "refuse_uncolourable: 'b' has a loop, so no colour will do; --loops drop ignores loops"
    """
    if reason := looped_vertex(edges):
        yield Infeasible(reason)
    elif k == 0 and (edges.count() or declares_any(edges)):
        yield No("there is a vertex, and no colour")
    else:
        yield edges


def looped_vertex(edges: Stream) -> str | None:
    first = edges.loops().head(1)
    if not first.count():
        return None
    return f"{next(iter(first))[0]!r} has a loop, so no colour will do; --loops drop ignores loops"
