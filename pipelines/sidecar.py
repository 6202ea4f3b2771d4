"""The file beside a kernel that says how its solutions lift. `docs/kernels.md` has the format."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from itertools import chain
from typing import Any

import numpy as np
from more_itertools import duplicates_everseen

from stages import Reduced
from stages.lifting.outside_cover import ColourTheRest, EliminateTheRestFirst, OrElse, unchanged
from stages.lifting.undo_log import ColourBackwards, Unfold
from streams import InputError, Stream, UsageError
from streams.blocks import Ids
from streams.errors import cause_of
from streams.formats.output import whole_file
from streams.formats.places import place_of
from streams.graphs.vertices import vertices
from streams.listing import Listing
from streams.sources.objects import ObjectSource

FORMAT, VERSION, SUFFIX = "streamkern sidecar", 1, ".lift"

Step = dict[str, Any]
Lifter = Callable[[Listing], Listing]

LABEL_FIELDS = "labels", "cover"
_NEED_THE_SOURCE = "colour the rest", "eliminate the rest first"


@dataclass(frozen=True, kw_only=True)
class Header:
    problem: str
    kernel_problem: str
    k: int | None
    offset: int
    kernel_sha256: str
    source: str | None
    source_sha256: str | None
    reading: dict[str, Any]
    """The keywords with which the source was read."""
    is_pace: bool
    declared: int | None


def sha256(*paths: str) -> str:
    """Of these files' bytes, one file after another."""
    digest = hashlib.sha256()
    for path in paths:
        try:
            with place_of(path).open() as file:
                while piece := file.read(1 << 20):
                    digest.update(piece)
        except OSError as error:
            raise InputError(f"{path}: cannot read: {cause_of(error)}") from error
    return digest.hexdigest()


# Writing


def steps_of(kernel: Reduced, ids: Ids) -> Iterator[Step]:
    """In the order in which they are applied to a solution."""

    def texts(some: Ids) -> list[str]:
        return list(map(str, kernel.labels(some)))

    yield {"step": "numbers", "labels": texts(ids)}
    for step in reversed(kernel.steps):
        lifters = (lift.function for lift in reversed(step.outcome.lifts) if lift.function is not unchanged)
        yield from (_as_step(lifter, texts) for lifter in lifters)
        if step.outcome.taken:
            yield {"step": "take", "labels": list(map(str, step.input.labels(step.outcome.ids())))}


def check_texts_differ(source: Stream, steps: list[Step]) -> None:
    """The labels of a Python source are written as text, and `lift` could not tell 1 from "1"."""
    if not isinstance(source.source, ObjectSource):
        return
    written = {text for step in steps for field in LABEL_FIELDS for text in step.get(field, ())}
    texts = (text for text in map(str, vertices(source)) if text in written)
    for text in duplicates_everseen(texts):
        raise UsageError(f"two labels are both written {text}, and no file can tell them apart: rename one")


def check_exportable(kernel: Reduced) -> None:
    """The lifts that read their stage's input can be given nothing but the source."""
    is_source = True
    for step in kernel.steps:
        for lifter in (lift.function for lift in step.outcome.lifts):
            reads_input = isinstance(lifter, ColourTheRest | EliminateTheRestFirst)
            is_data = lifter is unchanged or isinstance(lifter, OrElse | Unfold | ColourBackwards)
            if not (is_data or (reads_input and is_source)):
                raise UsageError(
                    f"{step.stage.name} lifts by code that no file can hold: use the flow's own lift"
                )
        is_source &= step.outcome.passes_input_on


def _as_step(lifter: Lifter, texts: Callable[[Ids], list[str]]) -> Step:
    match lifter:
        case OrElse(room, cover):
            return {"step": "or else", "room": room, "labels": texts(cover.ids())}
        case Unfold(ids, log, taken):
            return {"step": "unfold", "labels": texts(ids), "log": log.tolist(), "taken": taken.tolist()}
        case ColourBackwards(ids, log):
            return {"step": "colour backwards", "labels": texts(ids), "log": log.tolist()}
        case ColourTheRest(_, cover, kept):
            return {"step": "colour the rest", "cover": texts(cover.ids()), "labels": texts(kept.ids())}
    assert isinstance(lifter, EliminateTheRestFirst)
    return {"step": "eliminate the rest first", "labels": texts(lifter.kept.ids())}


def sidecar_lines(header: Header, steps: Iterable[Step]) -> Iterator[bytes]:
    digest = hashlib.sha256()
    for entry in chain([{"format": FORMAT, "version": VERSION, **asdict(header)}], steps):
        digest.update(line := json.dumps(entry, separators=(",", ":")).encode() + b"\n")
        yield line
    yield json.dumps({"sha256": digest.hexdigest()}).encode() + b"\n"


def write_sidecar(path: str, header: Header, steps: Iterable[Step]) -> None:
    with whole_file(path) as file:
        file.writelines(sidecar_lines(header, steps))


# Reading


def read_sidecar(path: str) -> tuple[Header, list[Step]]:
    try:
        with open(path, "rb") as file:
            lines = file.read().splitlines()
    except OSError as error:
        raise InputError(f"{path}: cannot read the kernel's sidecar: {cause_of(error)}") from error
    first = _entry(path, 1, lines[0] if lines else b"")
    if first.pop("format", None) != FORMAT:
        raise InputError(f"{path}, line 1: this is not a kernel's sidecar")
    if (version := first.pop("version", None)) != VERSION:
        raise InputError(
            f"{path}, line 1: this is version {version}, and a later streamkern is needed for it"
        )
    expected = _entry(path, len(lines), lines[-1]).get("sha256")
    if hashlib.sha256(b"\n".join([*lines[:-1], b""])).hexdigest() != expected:
        raise InputError(
            f"{path}, line {len(lines)}: the checksum fails: it is cut short or has been changed"
        )
    return Header(**first), [_entry(path, number, line) for number, line in enumerate(lines[1:-1], 2)]


def _entry(path: str, number: int, line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line)
    except ValueError:
        entry = None
    if not isinstance(entry, dict):
        raise InputError(f"{path}, line {number}: expected a JSON object: it is damaged, or no sidecar")
    return entry


def needs_the_source(steps: Iterable[Step]) -> bool:
    return any(step["step"] in _NEED_THE_SOURCE for step in steps)


def lifter_of(step: Step, stream: Stream, ids_of: Callable[[list[str]], Ids]) -> Lifter:
    ids, log = ids_of(step["labels"]), np.array(step.get("log", []), np.int32)
    match step["step"]:
        case "take":
            return lambda solution: solution + Listing.of(stream, ids)
        case "or else":
            return OrElse(step["room"], stream.summary_of_ids(ids))
        case "unfold":
            return Unfold(ids, log, np.array(step["taken"], np.int32))
        case "colour backwards":
            return ColourBackwards(ids, log)
        case "colour the rest":
            return ColourTheRest(stream, *map(stream.summary_of_ids, (ids_of(step["cover"]), ids)))
    return EliminateTheRestFirst(stream, stream.summary_of_ids(ids))
