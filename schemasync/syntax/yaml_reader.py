"""YAML to plain data, straight from the parser's events. Skipping PyYAML's node tree is what makes it fast."""

import re
from itertools import islice
from typing import Any

from yaml import (
    AliasEvent,
    DocumentStartEvent,
    MappingEndEvent,
    MappingStartEvent,
    ScalarEvent,
    SequenceEndEvent,
    SequenceStartEvent,
    StreamEndEvent,
    YAMLError,
)

from schemasync.errors import InvalidFilesError
from schemasync.syntax import limits, problems
from schemasync.syntax.anchors import Anchors, merged
from schemasync.syntax.limits import MAX_DEPTH
from schemasync.syntax.problems import excerpt
from schemasync.syntax.scalars import typed, unquoted
from schemasync.syntax.spaces import MISPLACED_IN_KEY, misplaced_space
from schemasync.syntax.yaml_events import LINE_BREAKS, YamlText

_CORE = "tag:yaml.org,2002:"
TEXT_TAGS = ("!", _CORE + "str", _CORE + "timestamp", _CORE + "merge")
_VALUE_TAGS = {
    _CORE + "int": (int,),
    _CORE + "float": (int, float),
    _CORE + "bool": (bool,),
    _CORE + "null": (type(None),),
}
_COLLECTION_TAGS = {MappingStartEvent: _CORE + "map", SequenceStartEvent: _CORE + "seq"}
_SURROGATE = re.compile("[\ud800-\udfff]")
_MAX_CACHED = 50_000
_MAX_TAG_DIRECTIVES = 1_000


def is_merge_key(event: Any) -> bool:
    return getattr(event, "value", None) == "<<" and (event.tag == _CORE + "merge" or not (event.style or event.tag))


def is_empty(event: Any) -> bool:
    return type(event) is ScalarEvent and not (event.value or event.style or event.tag)


def _check_limits(text: str, name: str) -> None:
    # Counting events would take many seconds to reach the limit. Punctuation gives nearly the same number at once.
    if len(text) > limits.MAX_ITEMS and sum(map(text.count, ("\n", ",", ": ", "- ", *"[]{}"))) > limits.MAX_ITEMS:
        raise limits.too_many_items(name)
    # libyaml compares each such directive with all earlier ones.
    if sum(text.count(line_break + "%TAG") for line_break in LINE_BREAKS) > _MAX_TAG_DIRECTIVES:
        raise problems.invalid_file(name, 1, "the file holds too many %TAG directives", "Delete them.")


class YamlReader:
    """Reads one file once. A repeated key only sets `repeats`: finding both lines is the outline's job."""

    def __init__(self, text: str, name: str) -> None:
        self.repeats = False
        self._source = YamlText(text, name)
        self._anchors = Anchors(self._source)
        # Keys and type names recur thousands of times; one object for each saves both time and memory.
        self._keys: dict[str, str] = {}
        self._unquoted: dict[str, str | None] = {}

    def documents(self) -> list[tuple[int, Any]]:
        """Return the first line and the data of each document that is not empty."""
        source = self._source
        _check_limits(source.text, source.name)
        found = []
        try:
            self._events = islice(source.events(), limits.MAX_ITEMS)
            for event in self._events:
                if type(event) is DocumentStartEvent:
                    self._anchors.forget()
                    root = next(self._events)
                    if not is_empty(root):
                        found.append((source.line(root.start_mark), self._value(root, 0)))
        except StopIteration:
            raise limits.too_many_items(source.name) from None
        except (YAMLError, ValueError, OverflowError) as error:
            raise source.explain(error) from None
        if type(event) is not StreamEndEvent:
            raise limits.too_many_items(source.name)
        return found

    def _value(self, event: Any, depth: int) -> Any:
        kind = type(event)
        if kind is AliasEvent:
            return self._anchors.expand(event, depth)
        anchor = event.anchor and self._anchors.open(event.anchor)
        value: Any
        if kind is ScalarEvent:
            value = self._scalar(event)
        elif depth >= MAX_DEPTH:
            raise limits.too_deep(self._source.name, self._source.line(event.start_mark))
        elif event.tag and event.tag not in ("!", _COLLECTION_TAGS[kind]):
            raise self._unknown_tag(event)
        elif kind is MappingStartEvent:
            value = self._mapping(depth + 1)
        else:
            value = self._list(depth + 1)
        if anchor:
            anchor.close(value)
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        events, keys, known = self._events, self._keys, self._unquoted
        data: dict[str, Any] = {}
        inherited = None
        for event in events:
            if type(event) is MappingEndEvent:
                return data if inherited is None else inherited | data
            key = None
            if type(event) is ScalarEvent and not (event.anchor or event.tag):
                key = keys.get(event.value)
            if key is None:
                key = self._key(event)
                if is_merge_key(event):
                    self.repeats |= inherited is not None
                    inherited = self._inherited(event, depth)
                    continue
            if key in data:
                self.repeats = True
            event = next(events)
            # The common case is spelled out here because a call for each scalar costs a fifth of the time.
            if type(event) is ScalarEvent and not (event.style or event.anchor or event.tag) and event.value in known:
                data[key] = known[event.value]
            else:
                data[key] = self._value(event, depth)
        raise StopIteration

    def _list(self, depth: int) -> list[Any]:
        items: list[Any] = []
        for event in self._events:
            if type(event) is SequenceEndEvent:
                return items
            items.append(self._value(event, depth))
        raise StopIteration

    def _key(self, event: Any) -> str:
        if type(event) is ScalarEvent:
            key: str = event.value
            if event.anchor or event.tag or event.style:
                self._value(event, 0)
            if not event.style and not key.isascii():
                self._check_spaces(event)
            if key != "<<" and len(self._keys) < _MAX_CACHED:
                self._keys[key] = key
            return key
        if type(event) is AliasEvent:
            text = self._anchors.expand(event, 0)
            if isinstance(text, str):
                return str(text)
        hint = "Use text as the key. Text that starts with { or [, such as {{ name }}, needs quotes."
        raise self._source.error_at(event, "a key must be text, not a list or a mapping", hint)

    def _check_spaces(self, key: Any) -> None:
        found = MISPLACED_IN_KEY.match(key.value)
        if found:
            raise misplaced_space(self._source.name, self._source.line(key.start_mark), found)

    def _inherited(self, key: Any, depth: int) -> dict[str, Any]:
        inherited = merged(self._value(next(self._events), depth))
        if inherited is None:
            hint = "Write `<<: *name` or `<<: [*one, *two]`, where each anchor is on a mapping."
            raise self._source.error_at(key, "the merge key << needs a mapping or a list of mappings", hint)
        return inherited

    def _scalar(self, event: Any) -> str | None:
        text: str = event.value
        # libyaml refuses these escapes itself; the pure-Python parser lets them through.
        if event.style == '"' and not text.isascii() and _SURROGATE.search(text):
            raise problems.bad_escape(self._source.name, self._source.line(event.start_mark))
        if event.tag in TEXT_TAGS or (event.style and not event.tag):
            return text
        try:
            value = unquoted(text)
        except OverflowError:
            raise problems.huge_number(self._source.name, self._source.line(event.start_mark), text) from None
        if event.tag:
            self._check_tag(event, value)
        elif len(self._unquoted) < _MAX_CACHED:
            self._unquoted[text] = value
        return value

    def _check_tag(self, event: Any, value: str | None) -> None:
        if event.tag not in _VALUE_TAGS:
            raise self._unknown_tag(event)
        if type(typed(value)) not in _VALUE_TAGS[event.tag]:
            message = f"{excerpt(event.value)} does not fit its tag {event.tag.replace(_CORE, '!!')}"
            raise self._source.error_at(event, message, "Delete the tag, and write the value as JSON would.")

    def _unknown_tag(self, event: Any) -> InvalidFilesError:
        message = f"the tag {excerpt(event.tag.replace(_CORE, '!!'))} is not supported here"
        hint = "Files hold plain data only. Delete the tag, or put the value in quotes if it is text."
        return self._source.error_at(event, message, hint)
