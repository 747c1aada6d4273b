"""Finding the standard field groups that have the fields at some paths."""

import re
from collections.abc import Collection, Iterable, Iterator

from schemasync.importing.adobe import COMMON, Adobe
from schemasync.importing.classes import CLASS_TITLES
from schemasync.model.fields import Field
from schemasync.model.paths import CONTAINED, FieldPath
from schemasync.model.refs import NS, Ref, by_id
from schemasync.model.resources import Includes, add_include
from schemasync.xdm.standard import Library

_CORE = f"{NS}/xdm/context/"
_FIRST_NAME = re.compile(r"[^.\[{]*")


class StandardGroups:
    """Adobe's field groups that fit a class, whose `lineage` is itself, its behavior and what it extends.

    Of several groups that have a field, a `preferred` one wins, then a common one, one of XDM's core, and the smallest.
    Without the library only the top-level fields of the common groups are known, and their type is `any`.
    """

    def __init__(self, adobe: Adobe, lineage: Collection[Ref], preferred: Collection[Ref] = ()) -> None:
        self._adobe = adobe
        self._preferred = preferred
        self.is_complete = adobe.library is not None
        self._roots: dict[Ref, Field] = {}
        #: The groups that have each top-level field, the best first.
        self._holders: dict[str, list[Ref]] = {}
        if adobe.library:
            self._index_library(adobe.library, lineage)
        else:
            self._index_common(lineage)

    def _index_library(self, library: Library, lineage: Collection[Ref]) -> None:
        common = {found.ref for found in COMMON}
        ranked = []
        for entry in library.entries().values():
            fits = not entry.classes or any(by_id(fitted) in lineage for fitted in entry.classes)
            if entry.kind == "fieldgroup" and fits:
                ref, paths = by_id(entry.id), library.field_paths(entry.id)
                is_core = entry.id.startswith(_CORE)
                rank = (ref not in self._preferred, entry.deprecated, ref not in common, not is_core, len(paths))
                ranked.append((rank, ref, paths))
        for _, ref, paths in sorted(ranked):
            for name in {_first_name(path) for path in paths}:
                self._holders.setdefault(name, []).append(ref)

    def _index_common(self, lineage: Collection[Ref]) -> None:
        for common in COMMON:
            if common.ref not in CLASS_TITLES and (common.base is None or common.base in lineage):
                self._roots[common.ref] = Field("object", children=dict.fromkeys(common.names, Field("any")))
                for name in common.names:
                    self._holders.setdefault(name, []).append(common.ref)

    def find(self, path: FieldPath) -> Field | None:
        """Return Adobe's field at this path, if a group has one."""
        for ref in self._having(path):
            return self._root(ref).find(path)
        return None

    def includes(self, paths: Iterable[FieldPath]) -> Includes:
        """Choose few groups that have the fields at these paths, each with the paths to take from it."""
        taken: dict[Ref, list[FieldPath]] = {}
        for path in paths:
            taken.setdefault(next(self._having(path)), []).append(path)
        for ref in sorted(taken, key=lambda ref: len(taken[ref])):
            if ref not in self._preferred:
                self._hand_over(ref, taken)
        includes: Includes = {}
        for ref, own in taken.items():
            only = own
            if self.is_complete:
                only = _outermost(self._root(ref), (), own)
            add_include(includes, ref, tuple(filter(None, only)))
        return includes

    def _hand_over(self, ref: Ref, taken: dict[Ref, list[FieldPath]]) -> None:
        """Drop a group if the other chosen ones have all that is taken from it."""
        heirs = {}
        for path in taken[ref]:
            others = [other for other in taken if other != ref and self._root(other).find(path)]
            if not others:
                return
            heirs[path] = others[0]
        del taken[ref]
        for path, heir in heirs.items():
            taken[heir].append(path)

    def _having(self, path: FieldPath) -> Iterator[Ref]:
        return (ref for ref in self._holders.get(path[0], ()) if self._root(ref).find(path))

    def _root(self, ref: Ref) -> Field:
        if ref not in self._roots:
            group = self._adobe.get(ref)
            self._roots[ref] = group.root if group else Field("object")
        return self._roots[ref]


def _first_name(dotted_path: str) -> str:
    found = _FIRST_NAME.match(dotted_path)
    assert found
    return found[0]


def _outermost(node: Field, at: FieldPath, paths: list[FieldPath]) -> list[FieldPath]:
    """Shorten paths below a node. An object stands for all of its fields, and `only` cannot enter an array or map."""
    by_name: dict[str, list[FieldPath]] = {}
    for path in paths:
        if path == at or path[len(at)] in CONTAINED:
            return [at]
        by_name.setdefault(path[len(at)], []).append(path)
    found = []
    for name, below in by_name.items():
        found += _outermost(node.children[name], (*at, name), below)
    if set(found) == {(*at, name) for name in node.children}:
        return [at]
    return found
