"""A file as UTF-8 bytes in whole lines, whatever its compression, byte-order mark and line ends."""

from __future__ import annotations

import codecs
import io
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any
from weakref import finalize

from streams.budget import format_size
from streams.errors import InputError, cause_of
from streams.native.packing import PADDING

LONGEST_LINE = 256 << 20

_COMPRESSIONS = {b"\x1f\x8b": "gz", b"\xfd7zXZ\0": "xz", b"\x28\xb5\x2f\xfd": "zst"} | {
    b"BZh%d%s" % (level, block): "bz2" for level in range(1, 10) for block in (b"1AY&SY", b"\x17rE8P\x90")
}
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}

Read = Callable[[int], bytes]


class TextFile:
    """A path that can be read many times. Standard input ("-") and pipes are spooled when first read."""

    def __init__(self, path: str) -> None:
        self.name = "standard input" if path == "-" else path
        self.path = None if path == "-" else os.path.abspath(path)

    @property
    def is_pipe(self) -> bool:
        if self.path is None:
            return True
        with _Errors(self.name):
            mode = os.stat(self.path).st_mode
        return not stat.S_ISREG(mode) and not stat.S_ISDIR(mode)

    @cached_property
    def _spool(self) -> IO[bytes] | None:
        if not self.is_pipe:
            return None
        spool = tempfile.TemporaryFile()  # noqa: SIM115
        finalize(self, spool.close)
        with _Errors(self.name), ExitStack() as stack:
            pipe = sys.stdin.buffer if self.path is None else stack.enter_context(open(self.path, "rb"))
            shutil.copyfileobj(pipe, spool)
            spool.flush()
        return spool

    def _open(self) -> IO[bytes]:
        if self._spool is None:
            return open(self.path or "", "rb")
        return io.BufferedReader(_SharedFile(self._spool))

    def stamp(self) -> object:
        """Something that differs once the file has been written or replaced."""
        if self._spool is not None:
            return "spooled"
        with _Errors(self.name):
            status = os.stat(self.path or "")
        return status.st_ino, status.st_size, status.st_mtime_ns

    def start(self, size: int) -> bytes:
        """The first bytes, as they are on disk."""
        with _Errors(self.name), self._open() as file:
            return file.read(size)

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        """A file object with a descriptor, to map."""
        with _Errors(self.name), self._open() as file:
            yield self._spool or file

    @cached_property
    def compression(self) -> str | None:
        start = self.start(10)
        return next((name for magic, name in _COMPRESSIONS.items() if start.startswith(magic)), None)

    def chunks(self, size: int, skip: int = 0) -> Generator[tuple[bytes, int, float]]:
        """Text, how much of it is whole lines, and the fraction of the file that is read. Padding follows."""
        with _Errors(self.name), self._open() as file, self._unpacked(file) as unpacked:
            total = max(1, os.fstat((self._spool or file).fileno()).st_size)
            read, tail = _as_utf8(self._unpacking(unpacked)), b""
            while skip > 0 and (skipped := read(min(skip, size))):
                skip -= len(skipped)
            while data := read(max(size, len(tail))):
                text = b"".join([tail, data, PADDING])
                # A last CR is held back: its LF may be next.
                end = text.rfind(b"\n") + 1 or text.rfind(b"\r", 0, -len(PADDING) - 1) + 1
                tail = text[end : -len(PADDING)]
                if end:
                    yield text, end, file.tell() / total
                elif len(tail) > LONGEST_LINE or b"\0" in data:
                    break
            if len(tail) > LONGEST_LINE:
                raise InputError(f"{self.name}: a line is longer than {format_size(LONGEST_LINE)}")
            if tail:
                yield tail + b"\n" + PADDING, len(tail) + 1, 1.0

    def lines(self, limit: int | None = None) -> Generator[bytes]:
        """The lines with their ends, or as many of them as begin in the first `limit` bytes."""
        for text, end, _ in self.chunks(2048):
            yield from text[:end].splitlines(keepends=True)
            if limit is not None and (limit := limit - end) <= 2048:
                return

    def _unpacking(self, unpacked: IO[bytes]) -> Read:
        def read(size: int) -> bytes:
            try:
                return unpacked.read(size)
            except Exception as error:  # each library has errors of its own
                cause = f"the {self.compression} data is damaged or cut short ({error})"
                raise InputError(f"{self.name}: {cause}") from error

        return unpacked.read if self.compression is None else read

    def _unpacked(self, file: IO[bytes]) -> AbstractContextManager[IO[bytes]]:
        if self.compression is None:
            return nullcontext(file)
        from xopen import xopen

        unpacked: IO[bytes] = xopen(file, "rb", format=self.compression, threads=0)
        return unpacked


@dataclass
class _Errors:
    """Puts the system's errors into words. It is a class for the reason that a budget's lease is."""

    name: str

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, OSError):
            raise InputError(f"{self.name}: {cause_of(error)}") from error
        if isinstance(error, UnicodeDecodeError):
            raise InputError(f"{self.name}: not the {error.encoding} that it begins as") from error


def _as_utf8(read: Read) -> Read:
    """Drop a byte-order mark, and convert from the encoding that it names."""
    start = read(4)
    mark = next((mark for mark in _ENCODINGS if start.startswith(mark)), b"")
    pending, encoding = start[len(mark) :], _ENCODINGS.get(mark, "utf-8")
    decoder = None if encoding == "utf-8" else codecs.getincrementaldecoder(encoding)()

    def more(size: int) -> bytes:
        if decoder is None:
            return read(size)
        while (data := read(size)) and not (text := decoder.decode(data)):
            pass
        return (text if data else decoder.decode(b"", final=True)).encode()

    def read_utf8(size: int) -> bytes:
        nonlocal pending
        data = pending + more(size - len(pending)) if len(pending) < size else pending
        data, pending = data[:size], data[size:]
        return data

    if decoder is not None:
        pending = decoder.decode(pending).encode()
    return read_utf8


class _SharedFile(io.RawIOBase):
    """A position of its own in an open file that others read too."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._position = file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._file.seek(self._position)
        self._position = self._file.seek(offset, whence)
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._position)
        data = self._file.read(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
