"""What a reader yields."""

from dataclasses import dataclass
from typing import Any, Literal

MAX_RECORD_LENGTH = 8_000_000
#: JSON text that is shorter cannot hold more fields than a row may have.
LONG_RECORD_LENGTH = 50_000
#: In a suspect's objects, this key holds the names that the text gave more than once.
REPEATED_KEYS = object()

Reason = Literal["syntax", "encoding", "depth", "size", "unclosed", "gzip"]


@dataclass(frozen=True)
class Damage:
    """Text in place of a record that cannot be read."""

    reason: Reason
    excerpt: str = ""


@dataclass(frozen=True)
class Suspect:
    """A value that may have a fault which JSON Schema cannot see, such as NaN, a repeated key or too many fields."""

    value: Any
    #: False if only a lenient parser reads it.
    is_json: bool = True


#: A line, if the file has lines, and what starts there: a JSON value, a Suspect or a Damage.
Item = tuple[int | None, Any]
