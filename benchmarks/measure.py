"""The time and the peak memory of a command. Needs Linux's /proc."""

from __future__ import annotations

import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from benchmarks.pages import WRONG

PARSE = """
import sys, numpy
with open(sys.argv[1], "rb") as file:
    while piece := file.read(1 << 20):
        numpy.fromstring(piece, dtype=numpy.int64, sep=" ")
"""
READ = """
import sys
for name in sys.argv[1:]:
    with open(name, "rb") as file:
        while file.read(1 << 20):
            pass
"""

_INTERVAL = 0.005  # seconds between looks at the memory
_LONG_RUN = 15  # seconds: such a run is not repeated
_OUT_OF_TIME = 3  # streamkern's exit status when it gives its best so far


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """Anonymous memory, of the process tree."""
    resident_megabytes: float
    """With mapped pages, of the process alone."""
    output: str | None
    """None if the command failed or had to be killed."""

    @property
    def passes(self) -> str:
        return str(json.loads(self.output or "{}").get("passes", ""))

    def outcome(self, expected: int | None) -> str:
        if self.output is None:
            return "no answer"
        result = json.loads(self.output)
        return str(result["value"]) if result["verified"] and expected in (None, result["value"]) else WRONG


def python(program: str, *arguments: object) -> list[str]:
    return [sys.executable, "-c", program, *map(str, arguments)]


def streamkern(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "pipelines", *map(str, arguments), "--json"]


def repeated(commands: Sequence[Sequence[str]], times: int, interval: float = _INTERVAL) -> list[list[Run]]:
    """The runs of each command. They take turns, so that the machine's moods hit all alike."""
    rounds: list[list[Run]] = []
    while not rounds or (len(rounds) < times and rounds[0][-1].seconds < _LONG_RUN):
        rounds.append([measure(command, interval=interval) for command in commands])
    return list(map(list, zip(*rounds, strict=True)))


def measure(command: Sequence[str], timeout: float = 90, interval: float = _INTERVAL) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        samples, resident, done = [0], [0], threading.Event()

        def watch() -> None:
            while not done.wait(interval):
                samples.append(_anonymous_kilobytes(process.pid))
                resident.append(_peak_resident_kilobytes(process.pid))
                if time.perf_counter() - started > timeout:
                    process.kill()

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            process.wait()
            seconds = time.perf_counter() - started
        finally:
            done.set()
            watcher.join()
        output.seek(0)
        return Run(
            seconds,
            max(samples) / 1024,
            max(resident) / 1024,
            None if process.returncode not in (0, _OUT_OF_TIME) else output.read(),
        )


def _peak_resident_kilobytes(pid: int) -> int:
    with suppress(OSError):
        return sum(map(int, re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())))
    return 0


def _anonymous_kilobytes(pid: int) -> int:
    """RssAnon and RssShmem of a process and its descendants."""
    with suppress(OSError):
        status = Path(f"/proc/{pid}/status").read_text()
        children = Path(f"/proc/{pid}/task/{pid}/children")
        descendants = map(int, children.read_text().split()) if children.exists() else ()
        own = sum(map(int, re.findall(r"Rss(?:Anon|Shmem):\s*(\d+)", status)))
        return own + sum(map(_anonymous_kilobytes, descendants))
    return 0
