"""The line of every key and list item, from a second pass over text that has already parsed."""

import json
from collections.abc import Iterator
from typing import Any

from yaml import AliasEvent, CollectionEndEvent, DocumentStartEvent, MappingStartEvent, ScalarEvent

from schemasync.errors import Position, Problem
from schemasync.syntax.json_reader import tokens
from schemasync.syntax.limits import MAX_REPEATS_SHOWN
from schemasync.syntax.problems import excerpt
from schemasync.syntax.yaml_events import YamlText
from schemasync.syntax.yaml_reader import is_empty, is_merge_key

# Each key or index, with its line and what lies under it.
Branch = dict[str | int, tuple[int, "Branch"]]
_LEAF: Branch = {}


class Outline:
    """`roots` has one branch for each document that is not empty; `repeats` names the repeated keys."""

    def __init__(self, name: str) -> None:
        self.roots: list[Branch] = []
        self.repeats: list[Problem] = []
        self._name = name

    def _repeated(self, key: str, first: int, line: int, hint: str = "Keep one of the two, or rename one.") -> None:
        if len(self.repeats) < MAX_REPEATS_SHOWN:
            message = f"the key {excerpt(key)} is repeated; it first appears on line {first}"
            self.repeats.append(Problem(message, hint, Position(self._name, line)))


class JsonOutline(Outline):
    def __init__(self, text: str, name: str) -> None:
        super().__init__(name)
        stream = tokens(text)
        self.roots.append(self._branch(next(stream)[0], stream))

    def _branch(self, opener: str, stream: Iterator[tuple[str, int]]) -> Branch:
        if opener not in ("[", "{"):
            return _LEAF
        branch: Branch = {}
        for token, line in stream:
            if token in ("]", "}"):
                break
            if opener == "[":
                branch[len(branch)] = line, self._branch(token, stream)
                continue
            key = json.loads(token) if "\\" in token else token[1:-1]
            if key in branch:
                self._repeated(key, branch[key][0], line)
            branch.setdefault(key, (line, self._branch(next(stream)[0], stream)))
        return branch


class YamlOutline(Outline):
    def __init__(self, text: str, name: str) -> None:
        super().__init__(name)
        self._source = YamlText(text, name)
        self._events = self._source.events()
        self._anchored: dict[str | None, Branch] = {}
        self._anchored_text: dict[str | None, str] = {}
        for event in self._events:
            if type(event) is DocumentStartEvent:
                root = next(self._events)
                branch = self._branch(root)
                if not is_empty(root):
                    self.roots.append(branch)

    def _branch(self, event: Any) -> Branch:
        if type(event) is AliasEvent:
            return self._anchored[event.anchor]
        branch: Branch = _LEAF if type(event) is ScalarEvent else {}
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

    def _fill_mapping(self, branch: Branch) -> None:
        merge: tuple[int, Branch] | None = None
        for event, line in self._entries():
            self._branch(event)
            key = self._anchored_text[event.anchor] if type(event) is AliasEvent else event.value
            entry = line, self._branch(next(self._events))
            if is_merge_key(event):
                if merge:
                    self._repeated(key, merge[0], line, "Merge several mappings with `<<: [*one, *two]`.")
                merge = merge or entry
            elif key in branch:
                self._repeated(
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
