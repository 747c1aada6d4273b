"""Every field of the page, as columns of numbers and a list of distinct words. `scripts/fields.js` reads them.

A browser's time to open the page goes by its length. This form halves it, and a search tests each word only once.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from string import ascii_lowercase, ascii_uppercase
from typing import Any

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


class FieldTable:
    """Holds a field once, however many schemas, field groups and unions have it."""

    def __init__(self, resource_number: Callable[[Named], int]) -> None:
        self._resource_number = resource_number
        self._numbers: dict[tuple[str | int, ...], int] = {}
        self._fact_numbers: dict[str, int] = {}
        self._distinct_facts: list[Json] = []
        # For each field: how many rows above it its parent is, and the number of its facts.
        self._up: list[int] = []
        self._facts: list[int] = []
        # Three for each field: what its path adds to its parent's, its title and its description.
        self._texts: list[str] = []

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
        words = " ".join(self._texts).split(" ")
        # The most frequent words get the shortest numbers.
        codes = {word: _letters(number) for number, (word, _) in enumerate(Counter(words).most_common())}
        return {
            "facts": self._distinct_facts,
            "vocabulary": " ".join(codes),
            "columns": {
                "up": _column(self._up),
                "facts": _column(self._facts),
                "wordCounts": _column(text.count(" ") + 1 for text in self._texts),
                "words": "".join(codes[word] for word in words),
            },
        }

    def _number(self, entry: Entry, ancestors: list[tuple[int, str]]) -> int:
        """Find or add a field."""
        facts = self._fact_number(self._facts_of(entry))
        next_number = len(self._numbers)
        parent, parent_path = ancestors[-1] if ancestors else (next_number, "")
        key = (entry.path, parent_path, entry.depth, entry.title, entry.description, facts)
        if key not in self._numbers:
            self._numbers[key] = next_number
            self._up.append(next_number - parent)
            self._facts.append(facts)
            self._texts += [entry.path.removeprefix(parent_path), entry.title, entry.description]
        return self._numbers[key]

    def _fact_number(self, facts: Json) -> int:
        number = self._fact_numbers.setdefault(str(facts), len(self._distinct_facts))
        if number == len(self._distinct_facts):
            self._distinct_facts.append(facts)
        return number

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


def _column(numbers: Iterable[int]) -> str:
    return "".join(map(_letters, numbers))


def _letters(number: int) -> str:
    """Write a number in base 26. Its last digit is a capital, so numbers need nothing between them."""
    number, digit = divmod(number, 26)
    text = ascii_uppercase[digit]
    while number:
        number, digit = divmod(number, 26)
        text = ascii_lowercase[digit] + text
    return text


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
