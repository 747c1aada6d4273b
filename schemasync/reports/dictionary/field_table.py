"""Every field of the page, in a form that a browser reads quickly: columns of numbers, and each text only once."""

import json
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from schemasync.model.fields import Json
from schemasync.workflows.dictionary_data import Choice, Entry, Named

_ATTRIBUTE_NAMES = {
    "format": "Format",
    "pattern": "Pattern",
    "minLength": "Min. length",
    "maxLength": "Max. length",
    "minimum": "Minimum",
    "maximum": "Maximum",
    "minItems": "Min. items",
    "maxItems": "Max. items",
    "default": "Default",
}

Value = TypeVar("Value")


class _Shared(Generic[Value]):
    """Numbers distinct values in the order in which they first come."""

    def __init__(self) -> None:
        self.values: list[Value] = []
        self._numbers: dict[str, int] = {}

    def number(self, value: Value) -> int:
        number = self._numbers.setdefault(str(value), len(self.values))
        if number == len(self.values):
            self.values.append(value)
        return number


class FieldTable:
    """Holds a field once, however many schemas, field groups and unions have it."""

    def __init__(self, resource_number: Callable[[Named], int]) -> None:
        self._resource_number = resource_number
        self._texts: _Shared[str] = _Shared()
        self._facts: _Shared[Json] = _Shared()
        self._numbers: dict[tuple[str | int, ...], int] = {}
        self._columns: dict[str, list[int]] = {"up": [], "segment": [], "title": [], "description": [], "facts": []}

    def add(self, entries: Iterable[Entry]) -> list[Json]:
        """Add a resource's fields, and return them as runs of consecutive numbers that have the same sources."""
        runs: list[Json] = []
        ancestors: list[tuple[int, str]] = []
        previous = None
        for entry in entries:
            del ancestors[entry.depth :]
            number = self._number(entry, ancestors)
            ancestors.append((number, entry.path))
            if previous == (number - 1, entry.sources):
                runs[-1]["count"] += 1
            else:
                runs.append({"first": number, "count": 1, "sources": list(map(self._resource_number, entry.sources))})
            previous = (number, entry.sources)
        return runs

    def packed(self) -> Json:
        return {"texts": self._texts.values, "facts": self._facts.values, "columns": self._columns}

    def _number(self, entry: Entry, ancestors: list[tuple[int, str]]) -> int:
        """Find or add a field. Its path is its parent's and its `segment`; the parent is `up` rows above it."""
        facts = self._facts.number(self._facts_of(entry))
        next_number = len(self._numbers)
        parent, parent_path = ancestors[-1] if ancestors else (next_number, "")
        key = (entry.path, parent_path, entry.depth, entry.title, entry.description, facts)
        if key not in self._numbers:
            self._numbers[key] = next_number
            self._columns["up"].append(next_number - parent)
            self._columns["segment"].append(self._texts.number(entry.path.removeprefix(parent_path)))
            self._columns["title"].append(self._texts.number(entry.title))
            self._columns["description"].append(self._texts.number(entry.description))
            self._columns["facts"].append(facts)
        return self._numbers[key]

    def _facts_of(self, entry: Entry) -> Json:
        """Gather what many fields have in common. Users' words are never keys, so `__proto__` is a word like any."""
        facts = without_empty(
            type=entry.type,
            required=entry.required,
            deprecated=entry.deprecated,
            keys=entry.keys,
            note=entry.note,
            attributes=_attributes(entry),
            allowed=_choices(entry.enum),
            suggested=_choices(entry.suggestions),
            labels=entry.labels,
            inheritedLabels=entry.inherited_labels,
            setBySchema=entry.set_by_schema,
        )
        if entry.identity:
            facts["identity"] = {"namespace": entry.identity.namespace, "primary": entry.identity.primary}
        if entry.data_type:
            facts["dataType"] = self._resource_number(entry.data_type)
        return facts


def without_empty(**values: Any) -> Json:
    return {name: value for name, value in values.items() if value}


def _attributes(entry: Entry) -> list[tuple[str, str]]:
    attributes = entry.constraints | {"default": entry.default} | entry.other
    return [(_ATTRIBUTE_NAMES.get(key, key), _as_text(value)) for key, value in attributes.items() if value is not None]


def _choices(choices: Iterable[Choice]) -> list[tuple[str, str]]:
    return [(_as_text(choice.value), choice.label) for choice in choices]


def _as_text(value: Any) -> str:
    """Word a value here, since JavaScript would round a large number."""
    if isinstance(value, str) and value:
        return value
    return json.dumps(value, ensure_ascii=False, default=str)
