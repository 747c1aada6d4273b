"""Sorting the fields of a record into the class's, Adobe's and the tenant's."""

from collections.abc import Iterator
from dataclasses import replace

from schemasync.errors import UPDATE_LIBRARY, Position
from schemasync.importing.remarks import Remark, Remarks
from schemasync.importing.shapes.shape import DROPPED, OMITTED, UNKNOWN, Shape, free_name
from schemasync.importing.shapes.standard_groups import StandardGroups
from schemasync.model.fields import INTEGER_RANGES, LOWER_BOUNDS, UPPER_BOUNDS, Field
from schemasync.model.paths import TENANT, FieldPath, dotted

_MOVED = Remark(
    "custom fields must be under the tenant's key, so these are now under _tenant",
    "Records must have them there too: map them when you ingest, or change what is sent.",
)
_NO_LIBRARY = Remark(
    "left out, since without Adobe's library its own fields cannot be told from yours",
    f"Run {UPDATE_LIBRARY}, then import again with --update.",
)
_OTHER_TYPE = Remark(
    "Adobe's field has another type than the source, and keeps it",
    "Convert the values when you ingest. `schemasync records check` shows which.",
)
_OTHER_RULES = Remark("Adobe's fields keep their own rules, so the source's constraints are not carried over, for")

_CONSTRAINTS = LOWER_BOUNDS | UPPER_BOUNDS | {"pattern", "format", "enum"}
#: For each type of a shape, the other types of field that take its values.
_ALSO_FITS = {
    "long": (*INTEGER_RANGES, "number"),
    "date": ("string",),
    "date-time": ("string",),
    "object": ("map",),
    "map": ("object",),
}


class Placer:
    """Places the fields of one kind of record.

    In records that were made for XDM, a name that Adobe has is Adobe's field. In others that may be chance, so there a
    top-level field counts as Adobe's only if all below it matches too.
    """

    def __init__(
        self, class_root: Field, groups: StandardGroups, is_xdm: bool, remarks: Remarks, position: Position
    ) -> None:
        self._class_root = class_root
        self._groups = groups
        self._is_xdm = is_xdm
        self._remarks = remarks
        self._position = position
        #: The paths of the fields that standard groups bring.
        self.standard: list[FieldPath] = []
        #: The top-level fields that the record requires, and that the class does not have.
        self.required: list[str] = []

    def custom_part(self, record: Shape) -> Shape:
        """Return what is left for the tenant's field group."""
        kept, strays = {}, {}
        for name, child in record.children.items():
            if name == TENANT:
                kept[name] = _without(child, self._class_root.children.get(TENANT))
            elif self._is_standard(name, child):
                kept |= self._below_standard((name,), child)
            elif self._is_xdm and not self._groups.is_complete:
                self._note(_NO_LIBRARY, (name,))
                continue
            else:
                strays[name] = child
                continue
            if child.required and name not in self._class_root.children:
                self.required.append(name)
        return replace(record, attributes={}, children=self._with_strays(kept, strays, ()))

    def _is_standard(self, name: str, shape: Shape) -> bool:
        if self._find((name,)) is None:
            return False
        matches = list(self._matches((name,), shape))
        if self._is_xdm:
            return any(field or TENANT in path for path, _, field in matches)
        if name not in self._class_root.children and not (shape.children and self._groups.is_complete):
            return False
        return all(field and _fits(found, field) for _, found, field in matches)

    def _matches(self, path: FieldPath, shape: Shape) -> Iterator[tuple[FieldPath, Shape, Field | None]]:
        """Pair each innermost value with Adobe's field at its path, if there is one."""
        field = self._find(path)
        if field and _is_alike(shape, field):
            for name, child in shape.children.items():
                yield from self._matches((*path, name), child)
        else:
            yield path, shape, field

    def _below_standard(self, path: FieldPath, shape: Shape) -> dict[str, Shape]:
        """Take one of Adobe's fields. If custom fields are below it, return it with only those."""
        field = self._find(path)
        assert field
        self._compare(path, shape, field)
        if not _is_alike(shape, field):
            if not self._class_root.find(path):
                self.standard.append(path)
            return _tenant_parts(path[-1], shape) if field.type == "any" else {}
        kept, strays = {}, {}
        for name, child in shape.children.items():
            if name == TENANT:
                kept[name] = child
            elif self._find((*path, name)):
                kept |= self._below_standard((*path, name), child)
            else:
                strays[name] = child
        children = self._with_strays(kept, strays, path)
        if not children:
            return {}
        return {path[-1]: Shape(shape.type, children=children)}

    def _with_strays(self, kept: dict[str, Shape], strays: dict[str, Shape], path: FieldPath) -> dict[str, Shape]:
        """Put custom fields that stand outside the tenant's object into it."""
        tenant = kept.pop(TENANT, Shape("object"))
        children = dict(tenant.children)
        for name, stray in strays.items():
            children[free_name(name, children)] = stray
            if stray.type != OMITTED:
                self._note(_MOVED, (*path, name))
        if not children:
            return kept
        return {TENANT: Shape("object", children=children, caveats=tenant.caveats)} | kept

    def _compare(self, path: FieldPath, shape: Shape, field: Field) -> None:
        if not _fits(shape, field):
            self._remarks.note(_OTHER_TYPE, f"{dotted(path)} ({field.type}, not {shape.type})", self._position)
            return
        rules = dict(field.attributes)
        if field.type in INTEGER_RANGES:
            rules["minimum"], rules["maximum"] = field.bounds
        differs = any(shape.attributes[key] != rules.get(key) for key in _CONSTRAINTS & shape.attributes.keys())
        has_other_rules = any(caveat.remark == DROPPED for caveat in shape.caveats)
        if differs or has_other_rules or (shape.required and not field.required and len(path) > 1):
            self._note(_OTHER_RULES, path)

    def _find(self, path: FieldPath) -> Field | None:
        return self._class_root.find(path) or self._groups.find(path)

    def _note(self, remark: Remark, path: FieldPath) -> None:
        self._remarks.note(remark, dotted(path), self._position)


def _tenant_parts(name: str, shape: Shape) -> dict[str, Shape]:
    """Return a field with only the tenant's objects below it, or nothing if it has none."""
    if name == TENANT:
        return {name: shape}
    children: dict[str, Shape] = {}
    for inner, child in shape.children.items():
        children |= _tenant_parts(inner, child)
    if not children:
        return {}
    return {name: Shape(shape.type, children=children)}


def _is_alike(shape: Shape, field: Field) -> bool:
    """Tell whether both are objects or both are arrays, with something inside to compare."""
    return shape.type == field.type and shape.type != "map" and bool(shape.children and field.children)


def _fits(shape: Shape, field: Field) -> bool:
    if shape.type in (UNKNOWN, OMITTED) or field.type == "any":
        return True
    return field.type == shape.type or field.type in _ALSO_FITS.get(shape.type, ())


def _without(shape: Shape, known: Field | None) -> Shape:
    """Copy an object without the fields that a class of the tenant's defines."""
    if known is None:
        return shape
    children = {}
    for name, child in shape.children.items():
        rest = _without(child, known.children.get(name))
        if name not in known.children or (rest.children and child.type == known.children[name].type):
            children[name] = rest
    return replace(shape, children=children)
