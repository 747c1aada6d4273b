"""The result of checking records."""

from typing import Literal

from schemasync.planning.plan import Data

#: How a report names standard input.
STDIN = "<stdin>"

Mode = Literal["streaming", "batch"]
Level = Literal["error", "warning"]


class RecordPlace(Data):
    """Where a record is."""

    file: str
    #: The line on which it starts. A Parquet file has none.
    line: int | None
    #: Its number in the file, from 1.
    record: int
    #: The value at the finding's path, as JSON text, if values were asked for.
    value: str | None = None

    def __str__(self) -> str:
        if self.line is None:
            return f"{self.file} (record {self.record})"
        if self.line == self.record:
            return f"{self.file}:{self.line}"
        return f"{self.file}:{self.line} (record {self.record})"


class RecordFinding(Data):
    """One cause at one path, in any number of records. An error is a refusal."""

    #: Dotted, as in the files. It is empty for the record as a whole.
    path: str
    level: Level
    #: How many records have it.
    count: int
    #: `unknown-field`, `required`, `null`, `type`, `damaged`, or a JSON Schema keyword such as `enum` or `maxLength`.
    cause: str
    #: A whole sentence without its full stop, which starts with the path.
    message: str
    #: For a key that is not in the schema, the field that was probably meant.
    suggestion: str | None = None
    #: The next step.
    hint: str
    #: Whether batch ingestion would accept what streaming refuses here.
    batch_accepts: bool = False
    #: The first few.
    places: list[RecordPlace]

    @property
    def headline(self) -> str:
        """The message, with the suggestion if there is one."""
        if self.suggestion:
            return f"{self.message}; did you mean {self.suggestion}?"
        return self.message

    @property
    def where(self) -> str:
        """The first places, and how many more there are."""
        text = ", ".join(map(str, self.places))
        if self.count > len(self.places):
            text += f" and {self.count - len(self.places):,} more"
        return text


class RecordReport(Data):
    """What ingestion would make of some files of records."""

    format: int = 1
    #: The schema's.
    title: str
    mode: Mode
    #: The key under which the tenant's fields were looked for, if it is known.
    tenant: str | None
    records: int
    #: How many records would be refused.
    invalid: int
    #: How many of those batch ingestion would accept.
    valid_in_batch: int = 0
    #: The most frequent first.
    findings: list[RecordFinding]
    notes: list[str]
