"""Building a resource's field tree from rows, which may repeat or contradict each other."""

from schemasync.errors import InvalidValueError
from schemasync.importing.sheets.cells import quoted
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.table import AGREE, Row
from schemasync.model.fields import Field
from schemasync.model.paths import CONTAINED, ITEMS, VALUES, FieldPath, dotted

_CONTAINERS = {ITEMS: "array", VALUES: "map"}
_COLUMNS = {"meta:enum": "enum", "meta:status": "deprecated"}


class ConflictError(InvalidValueError):
    """A cell contradicts an earlier row."""

    def __init__(
        self,
        meaning: str,
        message: str,
    ) -> None:
        super().__init__(message, AGREE)
        self.meaning = meaning


class Tree:
    """The fields of one resource, and the row that first named each."""

    def __init__(self, root: Field) -> None:
        self.root = root
        self._first: dict[FieldPath, Row] = {}
        self._spellings: dict[tuple[FieldPath, str], str] = {}

    def add(self, path: FieldPath, node: Field, row: Row) -> bool:
        """Add a field and the parents that its path implies. Returns False after reporting a contradiction."""
        try:
            parent = self.root
            for depth in range(1, len(path)):
                parent = self._put(parent, path[:depth], Field(_CONTAINERS.get(path[depth], "object")), row)
            self._put(parent, path, node, row)
        except ConflictError as error:
            row.error(error.meaning, error.message, error.hint)
            return False
        return True

    def row_of(self, path: FieldPath) -> Row:
        """Find the row that named a field, or else its nearest parent."""
        while path not in self._first:
            path = path[:-1]
        return self._first[path]

    def _put(self, parent: Field, path: FieldPath, node: Field, row: Row) -> Field:
        name = path[-1]
        if name in parent.children:
            self._merge(parent.children[name], node, path, row)
            return parent.children[name]
        spelling = self._spellings.setdefault((path[:-1], name.lower()), name)
        if spelling != name:
            earlier = self.row_of((*path[:-1], spelling)).seen_from(row)
            raise ConflictError("path", f"{name} differs from {spelling} in {earlier} only in letter case")
        self._first[path] = row
        parent.children[name] = _copy(node)
        return parent.children[name]

    def _merge(self, known: Field, node: Field, path: FieldPath, row: Row) -> None:
        if (known.type, known.ref) != (node.type, node.ref):
            earlier = self.row_of(path).seen_from(row)
            message = f"{dotted(path)} is of type {node.label} here, but {known.label} in {earlier}"
            raise ConflictError("type", message)
        for key, value in node.attributes.items():
            if known.attributes.setdefault(key, value) == value:
                continue
            earlier = self.row_of(path).seen_from(row)
            if key not in ("title", "description", "note"):
                meaning = _COLUMNS.get(key, key)
                shown = quoted(str(known.attributes[key]))
                raise ConflictError(meaning, f"{dotted(path)} has another {meaning} in {earlier}: {shown}")
            row.note(f"the field has another {key} in an earlier row, and keeps that one", AGREE)
        known.required |= node.required
        for name, child in node.children.items():
            self._put(known, (*path, name), child, row)


def _copy(node: Field) -> Field:
    children = {name: _copy(child) for name, child in node.children.items()}
    return Field(node.type, dict(node.attributes), children, node.required, node.ref)


def shape_of(node: Field) -> Field:
    """Copy a field with nothing but its types. A data type's use counts as an object."""
    children = {name: shape_of(child) for name, child in node.children.items()}
    return Field("object" if node.ref else node.type, children=children)


def mark_containers(entries: list[Entry]) -> None:
    """Put the marks of arrays and maps into the paths that leave them out, going by what other rows say."""
    marks: dict[FieldPath, FieldPath] = {}
    for entry in entries:
        names: FieldPath = ()
        for name, following in _segments(entry.path):
            names += (name,)
            if following:
                marks.setdefault(names, following)
        if entry.node and entry.node.type in ("array", "map") and entry.path[-1] not in CONTAINED:
            marks[names] = _slots(entry.node)
        elif entry.arrays:
            marks.setdefault(names, (ITEMS,) * entry.arrays)
    if not marks:
        return
    for entry in entries:
        names = ()
        path: FieldPath = ()
        segments = _segments(entry.path)
        for name, following in segments[:-1]:
            names += (name,)
            path += (name, *(following or marks.get(names, ())))
        for name, following in segments[-1:]:
            entry.path = (*path, name, *following)
            _wrap_object(entry, marks.get((*names, name), ()) if not following else ())


def _wrap_object(entry: Entry, marks: FieldPath) -> None:
    """Let a row that calls `orders` an object describe the array, if others write `orders[].id`."""
    node = entry.node
    if node and node.type == "object" and marks == (ITEMS,):
        items = Field("object", children=node.children)
        entry.node = Field("array", node.attributes, {ITEMS: items}, node.required)


def _segments(path: FieldPath) -> list[tuple[str, FieldPath]]:
    """Pair each name with the marks that follow it."""
    segments: list[tuple[str, FieldPath]] = []
    for name in path:
        if name in CONTAINED and segments:
            segments[-1] = (segments[-1][0], (*segments[-1][1], name))
        else:
            segments.append((name, ()))
    return segments


def _slots(node: Field) -> FieldPath:
    """Return the marks that lead from an array or map to what it finally holds."""
    for slot, container in _CONTAINERS.items():
        if node.type == container:
            return (slot, *_slots(node.children.get(slot, Field("any"))))
    return ()


def held_by(node: Field) -> tuple[FieldPath, Field]:
    """Return what an array or map finally holds, with the marks that lead there. Any other field is itself."""
    marks = _slots(node)
    held = node.find(marks)
    return (marks, held) if held else ((), node)
