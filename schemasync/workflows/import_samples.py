"""Reading files of sample records for `import`. It stands here because `importing` and `records` are peers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from schemasync.errors import InvalidFilesError, InvalidValueError, Position, Problem
from schemasync.importing.draft import Draft, Request
from schemasync.importing.shapes.resources import draft_of, title_from_name
from schemasync.importing.shapes.samples import Samples
from schemasync.project.loading import display_name
from schemasync.records.envelopes import BATCH_KEYS, records_in
from schemasync.records.findings import DAMAGE
from schemasync.records.reading.files import RecordFile
from schemasync.records.reading.items import Damage, Suspect
from schemasync.records.schema import EVENT_FIELDS

_MOST_PROBLEMS = 10


def read_samples(paths: Sequence[Path], request: Request) -> Draft:
    """Describe one kind of record, from all the records in these files."""
    reader = _Reader()
    for path in paths:
        reader.read(path)
    if reader.problems:
        raise InvalidFilesError(reader.problems)
    title = request.title or title_from_name(paths[0])
    position = Position(display_name(paths[0], Path.cwd()))
    return draft_of(reader.samples.shape(), title, request, position, is_xdm=reader.has_envelopes)


class _Reader:
    def __init__(self) -> None:
        self.samples = Samples()
        self.problems: list[Problem] = []
        self.has_envelopes = False

    def read(self, path: Path) -> None:
        name = display_name(path, Path.cwd())
        problems = []
        is_empty = True
        # A plain record may have a list called `events`, so the reader is told not to take any for a batch.
        with RecordFile(Path(name), Path.cwd()).items(BATCH_KEYS) as items:
            for line, value in items:
                is_empty = False
                try:
                    self._add(value)
                except InvalidValueError as error:
                    problems.append(error.problem(Position(name, line or 1)))
                if len(problems) == _MOST_PROBLEMS:
                    break
        if is_empty:
            problems.append(Problem("the file has no records", "Give a file with at least one.", Position(name)))
        self.problems += problems

    def _add(self, value: Any) -> None:
        if isinstance(value, Damage):
            words = DAMAGE[value.reason]
            raise InvalidValueError(f"a record {words.predicate}", words.step)
        if isinstance(value, Suspect):
            if not value.is_json:
                hint = "Leave out NaN and Infinity, and save the file as UTF-8."
                raise InvalidValueError("a record has a number or a text that JSON does not allow", hint)
            value = value.value
        for record in self._unwrapped(value):
            if not isinstance(record, dict):
                raise InvalidValueError("a record is not an object", "Write each record as one JSON object.")
            self.samples.add(record)

    def _unwrapped(self, document: Any) -> list[Any]:
        """Return the records in an envelope. A document in which some message has no record is a record itself."""
        records = records_in(document, EVENT_FIELDS)
        if not records or records[0] is document:
            return [document]
        for key in BATCH_KEYS:
            messages = document.get(key)
            if isinstance(messages, list) and any(one is other for one, other in zip(records, messages, strict=False)):
                return [document]
        self.has_envelopes = True
        return records
