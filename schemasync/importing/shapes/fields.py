"""Shapes as fields that XDM allows, and the data types that several of them share."""

import json
from collections.abc import Mapping
from dataclasses import replace

from schemasync.errors import Position
from schemasync.importing.names import valid_names
from schemasync.importing.remarks import AS_ENTRIES, RENAMED, Caveat, Remark, Remarks
from schemasync.importing.shapes.shape import OMITTED, UNKNOWN, Definition, Shape
from schemasync.model.fields import INTEGER_RANGES, Field, drop_implied_bounds, storage_type
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, FieldPath, dotted
from schemasync.model.refs import Ref, fold
from schemasync.model.resources import Resource
from schemasync.planning.checks.fields import DOUBTFUL_NAME

_NARROW = Remark(
    "the bounds decide how an integer is stored, and that cannot change once there is data",
    "Remove `maximum` and write `type: long` unless the bound is final.",
)


class FieldMaker:
    """Makes the fields of one field group. With `keep_names`, a name changes only if the registry must refuse it."""

    def __init__(
        self, remarks: Remarks, position: Position, keep_names: bool, existing: Mapping[Ref, Resource]
    ) -> None:
        self._existing = existing
        self._remarks = remarks
        self._position = position
        self._keep_names = keep_names
        self._shared: set[Definition] = set()

    def root(self, shape: Shape, group: Ref) -> Field:
        """Make a group's fields. The data types that they use are added to the draft."""
        self._shared = _shared_definitions(shape)
        self._mark(shape.caveats, group, ())
        return self._object(shape, group, ())

    def _field(self, shape: Shape, owner: Ref, path: FieldPath) -> Field:
        defined = self._defined(owner, path)
        if shape.type == UNKNOWN and defined:
            # The source gives no type, so it has nothing to say against the project's.
            return replace(defined, attributes=defined.attributes | shape.attributes)
        self._mark(shape.caveats, owner, path)
        if shape.ref:
            field = Field("ref", ref=shape.ref)
        elif shape.definition in self._shared:
            field = Field("ref", ref=self._data_type(shape))
        elif shape.type == "object":
            field = self._object(shape, owner, path)
        elif shape.type == "array":
            field = Field("array", children={ITEMS: self._field(shape.children[ITEMS], owner, (*path, ITEMS))})
        elif shape.type == "map":
            field = self._map(shape.children[VALUES], owner, path)
        elif shape.type == UNKNOWN:
            field = Field("string")
        else:
            field = Field(shape.type)
        field.attributes = dict(shape.attributes)
        field.required = shape.required
        if field.ref and shape.definition and field.attributes.get("description") == shape.definition.description:
            del field.attributes["description"]
        if field.type == "long":
            self._settle_integer(field, owner, path)
        return field

    def _object(self, shape: Shape, owner: Ref, path: FieldPath) -> Field:
        # The way from the root to a tenant key leads through Adobe's fields, whose names are as they must be.
        is_custom = owner.kind == "datatype" or TENANT in path
        names = self._names(shape, self._defined(owner, path))
        field = Field("object")
        for name, child in shape.children.items():
            if child.type == OMITTED:
                self._mark_omitted(name, child, owner, path)
                continue
            written = names[name] if is_custom else name
            field.children[written] = self._field(child, owner, (*path, written))
            if written != name:
                if name:
                    field.children[written].attributes.setdefault("title", name)
                self._remarks.comment(owner, (*path, written), f"renamed from {_quoted(name)}")
                self._remarks.note(RENAMED, f"{_quoted(name)} to {_subject(owner, (*path, written))}", self._position)
        return field

    def _names(self, shape: Shape, defined: Field | None) -> dict[str, str]:
        names = valid_names((name for name, child in shape.children.items() if child.type != OMITTED), defined)
        taken = {name.lower() for name in names.values()}
        for name in names:
            may_stay = name == TENANT or (self._keep_names and DOUBTFUL_NAME.fullmatch(name))
            if may_stay and name.lower() not in taken:
                names[name] = name
                taken.add(name.lower())
        return names

    def _defined(self, owner: Ref, path: FieldPath) -> Field | None:
        """Find the project's version of a field."""
        if owner not in self._existing:
            return None
        return self._existing[owner].root.find(path)

    def _map(self, values: Shape, owner: Ref, path: FieldPath) -> Field:
        if values.type in ("string", "long", UNKNOWN):
            return Field("map", children={VALUES: self._field(values, owner, (*path, VALUES))})
        self._mark([AS_ENTRIES], owner, path)
        entry = {"key": Field("string"), "value": self._field(values, owner, (*path, ITEMS, "value"))}
        return Field("array", children={ITEMS: Field("object", children=entry)})

    def _data_type(self, shape: Shape) -> Ref:
        assert shape.definition
        data_type = Resource("datatype", shape.definition.title)
        resources = self._remarks.draft.resources
        if data_type.ref not in resources:
            data_type.root = self._object(shape, data_type.ref, ())
            if shape.definition.description:
                data_type.root.attributes["description"] = shape.definition.description
            resources[data_type.ref] = data_type
        return data_type.ref

    def _settle_integer(self, field: Field, owner: Ref, path: FieldPath) -> None:
        """Give an integer the type in which the registry will store it."""
        low, high = field.bounds
        field.type = storage_type(low, high)
        drop_implied_bounds(field.type, field.attributes)
        if field.type != "long" and high != INTEGER_RANGES[field.type][1]:
            self._mark([Caveat(f"its maximum makes it {field.type}, not long", _NARROW)], owner, path)

    def _mark(self, caveats: list[Caveat], owner: Ref, path: FieldPath) -> None:
        for caveat in caveats:
            if caveat.comment:
                self._remarks.comment(owner, _line_of(path), caveat.comment)
            self._remarks.note(caveat.remark, _subject(owner, path), self._position)

    def _mark_omitted(self, name: str, shape: Shape, owner: Ref, parent: FieldPath) -> None:
        for caveat in shape.caveats:
            self._remarks.comment(owner, _line_of(parent), f"{_quoted(name)} {caveat.comment}")
            self._remarks.note(caveat.remark, _subject(owner, (*parent, name)), self._position)


def _shared_definitions(root: Shape) -> set[Definition]:
    """Find the named objects that several fields use, always with the same fields, and whose title no other has."""
    first: dict[str, Shape] = {}
    repeated, unfit = set(), set()
    pending = list(root.children.values())
    while pending:
        shape = pending.pop()
        if shape.definition and shape.children:
            earlier = first.setdefault(fold(shape.definition.title), shape)
            if earlier is not shape and (earlier.definition, earlier.children) == (shape.definition, shape.children):
                repeated.add(shape.definition)
                continue
            if earlier is not shape:
                unfit.add(earlier.definition)
                unfit.add(shape.definition)
        pending += shape.children.values()
    return repeated - unfit


def _line_of(path: FieldPath) -> FieldPath:
    """Find whose line takes a comment. Items, values and the tenant's object have none of their own."""
    while path and path[-1] in (TENANT, *CONTAINED):
        path = path[:-1]
    return path


def _subject(owner: Ref, path: FieldPath) -> str:
    if owner.kind == "datatype":
        return f'{dotted(path)} of "{owner}"'
    return dotted(path) or "the record"


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=not name.isprintable())
