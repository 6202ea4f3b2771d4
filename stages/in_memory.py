"""Stages that collect their input, and run compiled rules on it with a work list until none applies."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from stages.decisions import Hits, Take
from stages.flow import Stage, stage
from stages.graph_in_memory import as_array, mask_of, reduce_fully
from stages.guarantees import OPTIMUM
from streams import Kind, Stream
from streams.blocks import Block, Ids, ascending, ranks
from streams.storing import collect_ids

if TYPE_CHECKING:
    from stages.native.reducer import Reducer


@dataclass(frozen=True, eq=False)
class Engine:
    """One problem's compiled rules."""

    problem: str
    rules: tuple[str, ...]
    load: Callable[[Stream, Block, int], Reducer]
    """From a stream, its records by number, and how many numbers there are."""
    unload: Callable[[Reducer, Ids], Iterator[Any]]
    """The block that is left, by number, and how to lift."""
    always: frozenset[str] = frozenset()
    """Rules without which the others would go wrong."""
    refusal: Callable[[Stream], Any] = lambda records: None
    """The verdict on an input that has no solution."""
    kind: Kind = Kind.GRAPH
    gives_multigraph: bool = False

    def stage(self, name: str, rules: Iterable[str], statement: str | None) -> Stage:
        chosen = self.always.union(rules)

        def rule(records: Stream, k: int | None) -> Iterator[Any]:
            token = records.token, records.is_multigraph, self, chosen
            yield from records.workspace.fact(token, lambda: list(self._run(records, chosen)))

        rule.__doc__ = statement
        memory = "its whole input, at about 16 words for each end or element"
        made = stage(
            preserves=OPTIMUM,
            problems=self.problem,
            takes=self.kind,
            name=name,
            runs="driver",
            passes="1 in all",
            memory=memory,
        )
        return replace(
            made(rule), stores=True, in_memory=(self, chosen), gives_multigraph=self.gives_multigraph
        )

    def rule(self, *rules: str) -> Callable[[Callable[[], None]], Stage]:
        """Make a stage that has a function's name and docstring."""
        return lambda described: _as_if_in_its_module(
            self.stage(described.__name__, rules, described.__doc__), described
        )

    def also(self, streaming: Stage, *rules: str) -> Stage:
        """Let `repeat` run a streaming stage in memory, beside others that do."""
        return replace(streaming, in_memory=(self, self.always.union(rules)))

    def _run(self, records: Stream, chosen: frozenset[str]) -> Iterator[Any]:
        if verdict := self.refusal(records):
            yield verdict
            return
        whole = collect_ids(records)
        ids = ascending(whole.ids.copy())
        graph = self.load(records, Block(ranks(ids, whole.ids), whole.offsets), len(ids))
        del whole
        seconds = [0.0] * len(self.rules)
        reduce_fully(graph, mask_of(self.rules, chosen), records.source.pulse, seconds)
        hits = zip(self.rules, as_array(graph.hits).tolist(), seconds, strict=False)
        yield from (Hits(*each) for each in hits if each[0] in chosen)
        yield Take.all(records.summary_of_ids(ids[as_array(graph.taken)]))
        for item in self.unload(graph, ids):
            is_left = isinstance(item, Block)
            yield from (
                Block(ids[item.ids], item.offsets).split(records.budget.block_words) if is_left else [item]
            )


def _as_if_in_its_module(made: Stage, described: Callable[[], None]) -> Stage:
    made.rule.__module__ = made.__module__ = described.__module__  # so that doctest finds it
    return made
