"""Opening a file of records. Its first bytes tell its format, whatever its name."""

import gzip
import re
import stat
import sys
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from schemasync.errors import ConfigError
from schemasync.records.reading.items import Item
from schemasync.records.reading.json_text import JsonReader
from schemasync.records.reading.text import BrokenGzipError, Text
from schemasync.records.report import STDIN

_CHUNK_BYTES = 2**16
_MAGIC_BYTES = 4
_GZIP = b"\x1f\x8b"
_PARQUET = b"PAR1"
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    b"\xfd7zX": "compressed with xz",
    b"BZh": "compressed with bzip2",
    b"Obj\x01": "an Avro file",
}
_TABLE_NAME = re.compile(r"\.[ct]sv(\.gz)?\Z", re.IGNORECASE)
_NO_TABLES = "Its rows become records only through a Data Prep mapping, which is not run here. Give JSON or Parquet."


class RecordFile:
    """A file of records, or standard input for `-`."""

    def __init__(self, given: str | Path, folder: Path) -> None:
        self._path = None if given == "-" else folder / given
        self.name = STDIN if given == "-" else str(given)
        #: Known once reading has begun.
        self.is_parquet = False
        # A wrong name is told at once, and not after the long files before it.
        with self._plain_errors():
            if self._path and stat.S_ISDIR(self._path.stat().st_mode):
                raise ConfigError(f"{self.name} is a folder. Name the files in it.")
        if not self._path and not sys.stdin:
            raise ConfigError("Standard input is closed. Pipe records into it, or name a file.")

    @contextmanager
    def items(self, fields: Collection[str]) -> Iterator[Iterator[Item]]:
        """Open the file for reading. `fields` are the schema's top-level names, which no envelope has."""
        with self._plain_errors():
            if self._path is None:
                yield self._items_of(sys.stdin.buffer, fields)
            else:
                with self._path.open("rb") as stream:
                    yield self._items_of(stream, fields)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise ConfigError(f"{self.name} does not exist. Check the path.") from None
        except OSError as error:
            raise ConfigError(f"{self.name}: {error.strerror}. Check the path and its permissions.") from None

    def _items_of(self, stream: IO[bytes], fields: Collection[str]) -> Iterator[Item]:
        head = stream.read(_MAGIC_BYTES)
        if head == _PARQUET and self._path and stream.seekable():
            return self._rows(stream)
        chunks = iter(lambda: stream.read(_CHUNK_BYTES), b"")
        if head.startswith(_GZIP):
            head, chunks = _split_head(_unzipped(_Rejoined(head, stream)))
        if head.startswith(_PARQUET):
            return self._rows_of_copy(chain([head], chunks))
        for magic, description in _OTHER_FORMATS.items():
            if head.startswith(magic):
                raise ConfigError(f"{self.name} is {description}. Give JSON or Parquet, plain or compressed with gzip.")
        if _TABLE_NAME.search(self.name) and b"{" not in head and b"[" not in head:
            raise ConfigError(f"{self.name} is a table. {_NO_TABLES}")
        return JsonReader(Text(head, chunks), fields).items()

    def _rows(self, stream: IO[bytes]) -> Iterator[Item]:
        try:
            from schemasync.records.reading.parquet import rows
        except ImportError:
            hint = "Install schemasync with its `parquet` extra, or run `pip install pyarrow`."
            raise ConfigError(f"{self.name} is a Parquet file, and reading one needs pyarrow. {hint}") from None
        self.is_parquet = True
        return rows(stream, self.name)

    def _rows_of_copy(self, chunks: Iterator[bytes]) -> Iterator[Item]:
        """Read Parquet that arrives as a stream. Its index is at its end, so it is copied to a file first."""
        with TemporaryFile() as copy:
            try:
                copy.writelines(chunks)
            except BrokenGzipError:
                raise ConfigError(f"{self.name}: the gzip data is cut short or damaged. Copy it again.") from None
            yield from self._rows(copy)


class _Rejoined:
    """A stream with the bytes that were already taken from it, since a pipe cannot go back."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head = head
        self._rest = rest

    def read(self, size: int) -> bytes:
        taken, self._head = self._head[:size], self._head[size:]
        return taken + self._rest.read(size - len(taken))


def _unzipped(stream: Any) -> Iterator[bytes]:
    try:
        with gzip.GzipFile(fileobj=stream, mode="rb") as content:
            # Unlike `read`, `read1` hands over all that precedes a fault before it raises.
            yield from iter(lambda: content.read1(_CHUNK_BYTES), b"")
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise BrokenGzipError from None


def _split_head(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Take enough bytes to tell the format. A fault among them is raised when the rest is read."""
    head = b""
    try:
        for chunk in chunks:
            head += chunk
            if len(head) >= _MAGIC_BYTES:
                break
    except BrokenGzipError:
        return head, iter(_raise_broken, b"")
    return head, chunks


def _raise_broken() -> bytes:
    raise BrokenGzipError
