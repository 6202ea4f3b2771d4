"""For an optimum that is not small: cheap rules stream until what is left fits, then all run on it."""

from __future__ import annotations

from pipelines.problem import Situation
from stages import Flow, collect, repeat
from stages.engine.engine import WORDS_AN_EDGE
from streams import Kind, Stream

_WORDS_A_RECORD = {Kind.GRAPH: WORDS_AN_EDGE, Kind.SETS: 64}  # what the compiled rules take
LARGEST_K = 1024  # beyond this, a kernel of k² records is seldom smaller than what the other rules leave
_FEW_RECORDS = 20_000
_LEAST_GAIN = 0.1  # of its input, for which a round is worth another pass


def is_small(situation: Situation, stream: Stream | None = None) -> bool:
    """Whether the rules can have all of it, by default the input, in memory at once."""
    stream = situation.stream if stream is None else stream
    most = situation.budget.words // _WORDS_A_RECORD[situation.stream.kind]
    return stream.collect_if_small(most) if situation.may_store else stream.is_small(most)


def rounds(situation: Situation, streaming: Flow) -> Flow:
    def is_enough(stream: Stream, before: Stream | None) -> bool:
        if is_small(situation, stream):
            return True
        return before is not None and stream.count() > (1 - _LEAST_GAIN) * before.count()

    return repeat(streaming, until=is_enough)


def stream_then_hold(situation: Situation, streaming: Flow, in_memory: Flow) -> Flow:
    """With storing turned off the rules in memory are left to the solver, which has them too."""
    first = rounds(situation, streaming)
    return first | collect | in_memory if situation.may_store else first


def prefers_no_k(situation: Situation) -> bool:
    """Whether a kernel that is bounded in k would gain little. A user's small k is always put to use."""
    k = situation.k
    if situation.all_minimal or not situation.may_read:
        return False
    if k is None or situation.budget.per_stage:
        return k is None
    return k > LARGEST_K or (situation.k_is_a_guess and situation.stream.is_small(k * k + _FEW_RECORDS))
