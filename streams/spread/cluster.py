"""Pieces on a Dask cluster. Dask schedules them, and runs again those of a worker that is lost."""

from __future__ import annotations

import os
import pickle
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import Any

from streams.budget import WORD, Budget
from streams.errors import StreamkernError, UsageError, optional_import
from streams.spread import abroad
from streams.spread.job import Job
from streams.spread.pieces import Page, Part, Piece, failed

CONNECT_SECONDS = 5
WORKER_SECONDS = 20
"""How long a cluster may be without any worker, or silent."""

_TRANSFER_SECONDS = 600  # it includes doing a piece again, if its worker is lost just then
_PATIENCE, _GLANCE = 0.1, 0.002
_PIECES_A_THREAD = 4


class ClusterError(StreamkernError):
    """The scheduler or its workers cannot do the work."""


class Cluster:
    """A `distributed.Client`, or the address for one of our own, which connects when it is first used."""

    def __init__(self, scheduler: Any) -> None:
        if not isinstance(scheduler, str) and not hasattr(scheduler, "submit"):
            raise UsageError(f"a scheduler is an address or a distributed.Client, not {scheduler!r:.60}")
        self._given = scheduler
        self.name = (
            scheduler if isinstance(scheduler, str) else getattr(scheduler.scheduler, "address", "closed")
        )
        self.pieces = self.bytes_received = self.bytes_sent = 0
        self._closing: Callable[[], object] = lambda: None

    def close(self) -> None:
        """A client that was given stays open."""
        self._closing()

    @cached_property
    def client(self) -> Any:
        if not isinstance(self._given, str):
            return self._given
        distributed = optional_import("distributed", "a cluster", "dask")
        with self.talking():
            client = _in_time(
                partial(distributed.Client, self._given, timeout=CONNECT_SECONDS, set_as_default=False)
            )
        self._closing = weakref.finalize(self, _close, client)
        return client

    @contextmanager
    def talking(self) -> Iterator[None]:
        try:
            yield
        except StreamkernError:
            raise
        except Exception as error:  # Dask has many of its own
            cause = str(error).partition("\n")[0][:200] or type(error).__name__
            raise ClusterError(f"the scheduler at {self.name} does not answer: {cause}") from error

    def threads(self, pulse: Callable[[], None]) -> int:
        """Those of all workers. It waits a little for a first one."""
        end = time.monotonic() + WORKER_SECONDS
        while True:
            with self.talking():
                count: int = sum(self.client.nthreads(callback_timeout=WORKER_SECONDS).values())
            if count:
                return count
            if time.monotonic() > end:
                raise ClusterError(f"the scheduler at {self.name} has no workers")
            pulse()
            time.sleep(_PATIENCE)

    def check(self, part: Part, pulse: Callable[[], None]) -> None:
        """That each worker has this release, and sees the file."""
        self.threads(pulse)
        with self.talking():
            answers = self.client.run(
                _reply, pickle.dumps((abroad.inspect, part, abroad.release())), on_error="return"
            )
        for worker, answer in sorted(answers.items()):
            if isinstance(answer, str):
                raise ClusterError(f"the worker at {worker} {answer}")


def _in_time(connect: Callable[[], Any]) -> Any:
    """Dask's own timeout does not cover a port that accepts and then says nothing."""
    outcome: Future[Any] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(connect())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    if not wait([outcome], CONNECT_SECONDS + 1).done:
        raise TimeoutError(f"nothing came in {CONNECT_SECONDS} s")
    return outcome.result()


def _close(client: Any) -> None:
    with suppress(Exception):
        client.close(timeout=1)


def _make_reply() -> Callable[[bytes], str | None]:
    """It is pickled by value, so it runs where streamkern is missing."""

    def reply(question: bytes) -> str | None:
        try:
            function, *arguments = pickle.loads(question)
        except (ImportError, AttributeError) as error:
            return f"needs the same streamkern as the driver: {error}"
        answer: str | None = function(*arguments)
        return answer

    return reply


_reply = _make_reply()


def packed(job: Job) -> bytes | None:
    """None if it holds what cannot travel, as a user's function may."""
    import cloudpickle

    with suppress(Exception):
        payload: bytes = cloudpickle.dumps(job.detached())
        return payload
    return None


class Tasks:
    """For one pass. The job goes to each worker once; results wait there until it is their turn."""

    def __init__(
        self, cluster: Cluster, job: bytes, budget: Budget, size: int, pulse: Callable[[], None]
    ) -> None:
        self._cluster, self._budget, self._pulse = cluster, budget, pulse
        threads = cluster.threads(pulse)
        self.window = 2 * threads + 1
        self.piece_bytes = max(
            min(size // (_PIECES_A_THREAD * threads), budget.words * WORD // 8), 4 * budget.buffer
        )
        self._job = self._submit(abroad.Parcel, job)
        cluster.bytes_sent += len(job)

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with self._cluster.talking(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            key = f"streamkern-{function.__name__.lower()}-{os.urandom(16).hex()}"
            return self._cluster.client.submit(function, *arguments, key=key)

    def start(self, piece: Piece) -> Iterator[Page]:
        import cloudpickle

        self._cluster.pieces += 1
        self._cluster.bytes_sent += len(payload := cloudpickle.dumps(piece))
        pages = self._submit(abroad.read_piece, self._job, payload, self._budget.words)
        return self._turning(pages, self._submit(abroad.page, pages, 0))

    def _turning(self, pages: Any, coming: Any) -> Iterator[Page]:
        number = 0
        while not (page := self._awaited(coming)).is_last:
            coming = self._submit(abroad.page, pages, number := number + 1)
            yield page
        yield page

    def _awaited(self, coming: Any) -> Page:
        while (payload := self._result(coming)) is None:
            self._cluster.threads(self._pulse)
        if isinstance(payload, abroad.Refusal):
            return self._refused(payload)
        self._cluster.bytes_received += len(payload)
        page: Page = pickle.loads(payload)
        return page

    def _result(self, coming: Any) -> Any:
        """None if it takes a while. A short timeout on `result` would cancel the transfer."""
        from distributed import KilledWorker

        end = time.monotonic() + 1
        while not coming.done():
            if time.monotonic() > end:
                return None
            self._pulse()
            time.sleep(_GLANCE)
        with self._cluster.talking():
            try:
                return coming.result(_TRANSFER_SECONDS)
            except KilledWorker as error:
                raise ClusterError(
                    "workers keep dying on one piece; a smaller --memory asks less of them"
                ) from error

    def _refused(self, refusal: abroad.Refusal) -> Page:
        if refusal.is_fatal:
            raise ClusterError(f"a worker {refusal.reason}")
        warnings.warn(f"a worker {refusal.reason}; the driver does that part itself", stacklevel=1)
        return failed()

    def close(self) -> None:
        """Dask forgets the tasks that nobody holds."""
        self._job = None
