"""Taking records out of the messages that the streaming API and the Web SDK send."""

from collections.abc import Collection
from typing import Any

from schemasync.model.fields import Json

#: The keys under which a request lists several messages.
BATCH_KEYS = ("messages", "events")

_ENVELOPE_KEYS = frozenset({*BATCH_KEYS, "body", "event", "xdm"})
# The Edge Network gives these to a Web SDK event that lacks them.
_FILLED_IN = {"_id": "filled-in", "timestamp": "2000-01-01T00:00:00Z"}


def records_in(document: Any, fields: Collection[str]) -> list[Any]:
    """Return the records in an envelope, or else the document itself. `fields` are the schema's top-level names."""
    if not isinstance(document, dict) or _ENVELOPE_KEYS.isdisjoint(document):
        return [document]
    for key, value in document.items():
        if key in fields:
            break
        if key in BATCH_KEYS and isinstance(value, list):
            return [_record_in(message, fields) for message in value]
    return [_record_in(document, fields)]


def _record_in(message: Any, fields: Collection[str]) -> Any:
    if not isinstance(message, dict):
        return message
    body = message.get("body")
    if isinstance(body, dict) and "xdmEntity" in body:
        return body["xdmEntity"]
    if any(key in fields for key in message):
        return message
    event = message.get("event", message)
    if isinstance(event, dict) and isinstance(event.get("xdm"), dict):
        return _completed(event["xdm"], fields)
    return message


def _completed(event: Json, fields: Collection[str]) -> Json:
    return {name: value for name, value in _FILLED_IN.items() if name in fields} | event
