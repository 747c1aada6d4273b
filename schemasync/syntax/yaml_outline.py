"""The lines of a YAML file's keys and items, from a second pass that stops at the document asked for."""

from collections.abc import Iterator
from typing import Any

from yaml import AliasEvent, CollectionEndEvent, DocumentStartEvent, MappingStartEvent, ScalarEvent

from schemasync.errors import Problem
from schemasync.syntax.outline import Branch, RepeatedKeys
from schemasync.syntax.yaml_events import YamlText
from schemasync.syntax.yaml_reader import is_empty, is_merge_key

# Each key or index, with its line and what lies under it.
_Branch = dict[str | int, tuple[int, "_Branch"]]
_LEAF: _Branch = {}


class YamlOutline:
    def __init__(self, text: str, name: str) -> None:
        self._source = YamlText(text, name)
        self._events = self._source.events()
        self._roots: list[_Branch] = []
        self._repeated = RepeatedKeys(name)
        self._anchored: dict[str | None, _Branch] = {}
        self._anchored_text: dict[str | None, str] = {}

    def root(self, index: int) -> Branch:
        while len(self._roots) <= index:
            self._read_from(next(self._events))
        return self._roots[index]

    def repeated_keys(self) -> list[Problem]:
        for event in self._events:
            self._read_from(event)
        return self._repeated.problems

    def _read_from(self, event: Any) -> None:
        """Outline the document that starts at this event, if one does."""
        if type(event) is DocumentStartEvent:
            root = next(self._events)
            branch = self._branch(root)
            if not is_empty(root):
                self._roots.append(branch)

    def _branch(self, event: Any) -> _Branch:
        if type(event) is AliasEvent:
            return self._anchored[event.anchor]
        branch: _Branch = _LEAF if type(event) is ScalarEvent else {}
        if event.anchor:
            self._anchored[event.anchor] = branch
            self._anchored_text[event.anchor] = getattr(event, "value", "")
        if type(event) is MappingStartEvent:
            self._fill_mapping(branch)
        elif type(event) is not ScalarEvent:
            for item, line in self._entries():
                branch[len(branch)] = line, self._branch(item)
        return branch

    def _entries(self) -> Iterator[tuple[Any, int]]:
        for event in self._events:
            if isinstance(event, CollectionEndEvent):
                return
            yield event, self._source.line(event.start_mark)

    def _fill_mapping(self, branch: _Branch) -> None:
        merge: tuple[int, _Branch] | None = None
        for event, line in self._entries():
            self._branch(event)
            key = self._anchored_text[event.anchor] if type(event) is AliasEvent else event.value
            entry = line, self._branch(next(self._events))
            if is_merge_key(event):
                if merge:
                    self._repeated.add(key, merge[0], line, "Merge several mappings with `<<: [*one, *two]`.")
                merge = merge or entry
            elif key in branch:
                self._repeated.add(
                    key, branch[key][0], line, "Keep one of the two, or put --- between them if a new document starts."
                )
            else:
                branch[key] = entry
        if merge:
            sources = [merge[1]]
            if 0 in merge[1]:
                # `<<` names a list of mappings.
                sources = [item for _, item in merge[1].values()]
            for inherited in sources:
                for name, entry in inherited.items():
                    branch.setdefault(name, entry)
