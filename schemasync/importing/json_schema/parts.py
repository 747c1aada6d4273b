"""The parts of a JSON Schema's document: checking their keywords, and following `$ref` and `allOf` among them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urljoin

from schemasync.errors import Problem
from schemasync.importing.json_schema.keywords import REFERENCE_KEYS, misuse
from schemasync.model.fields import Json
from schemasync.model.refs import NS
from schemasync.syntax import Document, typed
from schemasync.xdm.layout import KeyPath
from schemasync.xdm.names import unescape

_DEFINITION_PLACES = (("$defs",), ("definitions",), ("components", "schemas"))
#: What stands under these keys is data, in which `$id` and `$ref` mean nothing.
_DATA_KEYS = ("const", "default", "enum", "example", "examples")


@dataclass(frozen=True, slots=True)
class Part:
    """One schema object. `true` is an empty one, and `false` is `{"not": {}}`."""

    data: Json
    keys: KeyPath
    #: Where the references that led here point. One that points there again is recursive.
    trail: tuple[KeyPath, ...]

    @property
    def is_referred_to(self) -> bool:
        return self.keys == self.trail[-1]


class RecursiveError(Exception):
    """A value holds another of its own kind."""


class Source:
    """A document, and all that has been found wrong in it."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._data = typed(document.data)
        self._problems: dict[tuple[KeyPath, str], Problem] = {}
        #: Where each `$id` and anchor stands, and where each reference leads, as absolute addresses.
        self._places: dict[str, KeyPath] = {}
        self._addresses: dict[KeyPath, str] = {}
        self._index(self._data, (), "")
        self.root = self._part(self._data, (), ((),))

    @property
    def problems(self) -> list[Problem]:
        return list(self._problems.values())

    def report(self, keys: KeyPath, message: str, hint: str) -> None:
        if (keys, message) not in self._problems:
            self._problems[keys, message] = Problem(message, hint, self._document.position(*keys))

    def definitions(self) -> dict[str, Part]:
        """List the objects that the document defines by name."""
        found = {}
        for place in _DEFINITION_PLACES:
            named = self._at(place)
            for name, data in named.items() if isinstance(named, dict) else ():
                if isinstance(data, dict) and not data.keys().isdisjoint(("properties", "allOf")):
                    found[name] = Part(data, (*place, name), ((*place, name),))
        return found

    def referred_to(self) -> set[KeyPath]:
        """List where the definitions refer to, apart from themselves."""
        targets = set()
        for keys, address in self._addresses.items():
            target = self._target(address)
            if target and keys[0] == target[0] and keys[: len(target)] != target:
                targets.add(target)
        return targets

    def child(self, part: Part, *keys: str | int) -> Part:
        path = (*part.keys, *keys)
        return self._part(self._at(path), path, part.trail)

    def children(self, part: Part, keyword: str) -> list[Part]:
        """List the schemas in a keyword's list or mapping."""
        held = part.data.get(keyword, ())
        return [self.child(part, keyword, key) for key in (held if isinstance(held, dict) else range(len(held)))]

    def expand(self, part: Part) -> list[Part]:
        """List a part and all that applies with it, the outer ones first. Raises RecursiveError."""
        found: dict[KeyPath, Part] = {}
        pending = [self._part(part.data, part.keys, part.trail)]
        while pending:
            part = pending.pop()
            if found.setdefault(part.keys, part) is part:
                pending += reversed([*self._referred(part), *self.children(part, "allOf")])
        return list(found.values())

    def _referred(self, part: Part) -> Iterator[Part]:
        for keyword in REFERENCE_KEYS:
            if keyword not in part.data:
                continue
            keys = (*part.keys, keyword)
            address = self._addresses.get(keys, str(part.data[keyword]))
            target = self._target(address)
            if target in part.trail:
                raise RecursiveError
            if target is not None:
                yield self._part(self._at(target), target, (*part.trail, target))
            elif address.partition("#")[0] in self._places:
                self.report(keys, f"{part.data[keyword]} points at nothing in this file", "Check its spelling.")
            elif not is_standard_reference(address):
                message = f"{part.data[keyword]} is outside this file, and is never fetched"
                self.report(keys, message, "Copy that schema under $defs, and refer to it as #/$defs/NAME.")

    def _target(self, address: str) -> KeyPath | None:
        if address in self._places:
            return self._places[address]
        base, _, fragment = address.partition("#")
        if base not in self._places or not (fragment.startswith("/") or not fragment):
            return None
        keys = self._places[base]
        for segment in unquote(fragment).split("/")[1:]:
            if isinstance(self._at(keys), list) and segment.isdecimal():
                keys += (int(segment),)
            else:
                keys += (unescape(segment),)
        return None if self._at(keys) is None else keys

    def _at(self, keys: KeyPath) -> Any:
        node = self._data
        try:
            for key in keys:
                node = node[key]
        except (LookupError, TypeError):
            return None
        return node

    def _part(self, data: Any, keys: KeyPath, trail: tuple[KeyPath, ...]) -> Part:
        """Make a part without the keywords that have the wrong kind of value, which are reported."""
        if data is False:
            return Part({"not": {}}, keys, trail)
        if not isinstance(data, dict):
            if data is not True:
                self.report(keys, f"{keys[-1]} is not a schema", 'Write an object, such as {"type": "string"}.')
            return Part({}, keys, trail)
        usable = {}
        for keyword, value in data.items():
            expected = misuse(keyword, value)
            if expected:
                self.report((*keys, keyword), f"`{keyword}` has a value that it cannot have", f"Write {expected}.")
            elif value is not None or keyword == "const":
                usable[keyword] = value
        return Part(usable, keys, trail)

    def _index(self, node: Any, keys: KeyPath, base: str) -> None:
        if isinstance(node, list):
            for index, item in enumerate(node):
                self._index(item, (*keys, index), base)
        if not isinstance(node, dict):
            return
        own_id = node.get("$id", node.get("id"))
        if isinstance(own_id, str):
            address = _joined(base, own_id).removesuffix("#")
            self._places.setdefault(address, keys)
            base = address.partition("#")[0]
        self._places.setdefault(base, keys)
        for key, value in node.items():
            if key in ("$anchor", "$dynamicAnchor") and isinstance(value, str):
                self._places.setdefault(f"{base}#{value}", keys)
            elif key in REFERENCE_KEYS and isinstance(value, str):
                self._addresses[(*keys, key)] = _joined(base, value)
            elif key not in _DATA_KEYS or keys[-1:] == ("properties",):
                self._index(value, (*keys, key), base)


def is_standard_reference(address: str) -> bool:
    return address.startswith(f"{NS}/xdm/") and "#" not in address


def _joined(base: str, reference: str) -> str:
    # urljoin leaves a base such as urn:example:order out.
    if reference.startswith("#"):
        return base + reference
    with suppress(ValueError):
        return urljoin(base, reference)
    return reference
