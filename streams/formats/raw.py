"""A file's bytes, as often as they are wanted: from a path or a pipe, compressed or in an archive."""

from __future__ import annotations

import io
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any
from weakref import finalize

from streams.errors import InputError, cause_of
from streams.formats.encodings import Read
from streams.formats.output import STANDARD_INPUT

_COMPRESSIONS = {b"\x1f\x8b": "gz", b"\xfd7zXZ\0": "xz", b"\x28\xb5\x2f\xfd": "zst"} | {
    b"BZh%d%s" % (level, block): "bz2" for level in range(1, 10) for block in (b"1AY&SY", b"\x17rE8P\x90")
}
_BINARY = {
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"%PDF-": "a PDF document",
    b"PK\3\4": "a ZIP archive or a workbook: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook: save it as CSV",
    b"PAR1\x15": "a Parquet file",
    b"\x93NUMPY": "a NumPy file: pass the array to read_graph",
    b"\x89SKINDEX": "a compressed or damaged index; an index is read in place, unpacked",
    b"\x1f\x8b": "compressed twice",
}


class RawFile:
    """A path that can be read many times. Standard input ("-") and pipes are spooled when first read."""

    def __init__(self, path: str) -> None:
        self.name = STANDARD_INPUT if path == "-" else path
        self.path = None if path == "-" else os.path.abspath(path)

    @property
    def is_pipe(self) -> bool:
        if self.path is None:
            return True
        with Errors(self.name):
            mode = os.stat(self.path).st_mode
        return not stat.S_ISREG(mode) and not stat.S_ISDIR(mode)

    @cached_property
    def _spool(self) -> IO[bytes] | None:
        if not self.is_pipe:
            return None
        spool = tempfile.TemporaryFile()  # noqa: SIM115
        finalize(self, spool.close)
        with Errors(self.name), ExitStack() as stack:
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
        with Errors(self.name):
            status = os.stat(self.path or "")
        return status.st_ino, status.st_size, status.st_mtime_ns

    def start(self, size: int) -> bytes:
        """The first bytes, as they are on disk."""
        with Errors(self.name), self._open() as file:
            return file.read(size)

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        """A file object with a descriptor, to map."""
        with Errors(self.name), self._open() as file:
            yield self._spool or file

    @cached_property
    def compression(self) -> str | None:
        start = self.start(10)
        return next((name for magic, name in _COMPRESSIONS.items() if start.startswith(magic)), None)

    @cached_property
    def _unpacked_start(self) -> bytes:
        with Errors(self.name), self._open() as file, self._unpacked(file) as unpacked:
            return self._unpacking(unpacked, False)(512)

    @property
    def _is_tar(self) -> bool:
        return self._unpacked_start[257:262] == b"ustar" and b"\0" in self._unpacked_start

    def _refuse_binary(self) -> None:
        for magic, what in _BINARY.items():
            if self._unpacked_start.startswith(magic):
                raise InputError(f"{self.name}: this is not a text file: it is {what}")

    def _unpacking(self, unpacked: IO[bytes], is_tar: bool) -> Read:
        member = None if is_tar else unpacked

        def read(size: int) -> bytes:
            nonlocal member
            try:
                member = member or self._network_in(unpacked)
                return member.read(size)
            except InputError:
                raise
            except Exception as error:  # each library has errors of its own
                cause = f"the {self.compression or 'tar'} data is damaged or cut short ({error})"
                raise InputError(f"{self.name}: {cause}") from error

        return read if self.compression or is_tar else unpacked.read

    def _network_in(self, archive: IO[bytes]) -> IO[bytes]:
        """KONECT ships a network as `out.NAME` in a tar archive."""
        import tarfile

        members = tarfile.open(fileobj=archive, mode="r|")  # noqa: SIM115 - it owns no file
        for member in members:
            if member.isfile() and os.path.basename(member.name).startswith("out."):
                return members.extractfile(member) or archive
        raise InputError(f"{self.name}: this is a tar archive with no KONECT file out.NAME in it: unpack it")

    def _unpacked(self, file: IO[bytes]) -> AbstractContextManager[IO[bytes]]:
        if self.compression is None:
            return nullcontext(file)
        from xopen import xopen

        unpacked: IO[bytes] = xopen(file, "rb", format=self.compression, threads=0)
        return unpacked


@dataclass
class Errors:
    """Puts the system's errors into words. It is a class for the reason that a budget's lease is."""

    name: str

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, OSError):
            raise InputError(f"{self.name}: {cause_of(error)}") from error
        if isinstance(error, UnicodeError):
            encoding = getattr(error, "encoding", "text")
            raise InputError(
                f"{self.name}: this is not valid {encoding}; --encoding names another"
            ) from error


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
