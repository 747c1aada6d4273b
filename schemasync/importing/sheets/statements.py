"""What a schema says about its fields, apart from identities: texts, requirements, keys, relationships and labels."""

import re

from schemasync.errors import InvalidValueError
from schemasync.importing import exported
from schemasync.importing.adobe import IF_OWN
from schemasync.importing.sheets.cells import CORE_LABEL, quoted, split_list, yes_or_no
from schemasync.importing.sheets.custom import set_by_schema
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.row_fields import CONSTRAINTS, is_required, read_labelled, texts_of
from schemasync.importing.sheets.table import Row
from schemasync.importing.sheets.type_words import innermost, read_type
from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import INTEGER_RANGES, Field, Json
from schemasync.model.links import reference_key
from schemasync.model.paths import TENANT, VALUES, FieldPath
from schemasync.model.refs import fold
from schemasync.model.resources import Resource
from schemasync.xdm.resources import INHERITED_REQUIRED

_KEYS = {"primary key": types.PRIMARY_KEY, "version": types.VERSION, "timestamp": types.TIMESTAMP}
_LABEL = re.compile(r"\w+/[\w.-]+")


def describe(resource: Resource, descriptor: Descriptor) -> None:
    resource.descriptors.setdefault(descriptor.key, descriptor)


def add_overrides(entry: Entry, standard: Field | None, schema: Resource) -> None:
    """Add what holds for a field in this schema alone. Our export says what that is, and aepp's tables never do."""
    row = entry.row
    if row.table.layout == "export":
        words = set_by_schema(row)
    elif row.table.layout != "aepp" and entry.source and not entry.is_custom:
        words = _differences(entry, standard)
    else:
        return
    if not words:
        return
    values: Json = {f"xdm:{key}": {"en_us": text} for key, text in texts_of(row).items() if key in words}
    if "suggestions" in words:
        values["meta:enum"] = {value: label or value for value, label in read_labelled(row, "suggestions").items()}
    values = {key: value for key, value in values.items() if value}
    if values:
        describe(schema, Descriptor(types.DISPLAY, (entry.path,), values))
    if "deprecated" in words:
        describe(schema, Descriptor(types.DEPRECATED, (entry.path,)))
    if "required" in words and entry.path[0] not in INHERITED_REQUIRED:
        schema.root.attributes["required"] = sorted({*schema.root.attributes.get("required", ()), entry.path[0]})


def _differences(entry: Entry, standard: Field | None) -> list[str]:
    """List what a row changes about a standard field, and note what it cannot change."""
    row = entry.row
    own = standard.attributes if standard else {}
    words = [key for key, text in texts_of(row).items() if fold(text) != fold(str(own.get(key, "")))]
    if row.filled("suggestions"):
        words.append("suggestions")
    if row.text("deprecated").casefold() == "deprecated" or yes_or_no(row.text("deprecated")):
        words.append("deprecated")
    if is_required(row) and not (standard and standard.required):
        if len(entry.path) == 1:
            words.append("required")
        else:
            message = "a nested standard field cannot be made required, so it stays as it is"
            row.note(message, "A schema can require its top-level parent, under `required`.")
    if standard and row.filled("type") and not _is_of_type(standard, row.text("type")):
        row.note("Adobe's field is of another type than the row says, and stays so", IF_OWN)
    if any(map(row.filled, CONSTRAINTS)):
        row.note("a standard field keeps Adobe's constraints, so the row's were left out", IF_OWN)
    return words


def _is_of_type(standard: Field, text: str) -> bool:
    """Compare types as loosely as sheets name them: a date is a string too, and any integer a number."""
    try:
        named = innermost(read_type(text)).type
    except InvalidValueError:
        return True
    pair = {named, innermost(standard).type}
    families = ({"string", "date", "date-time"}, {"number", *INTEGER_RANGES}, {"object", "map"})
    return len(pair) == 1 or named == standard.type or any(pair <= family for family in families)


def add_relationships(entry: Entry, schema: Resource) -> None:
    for link in entry.row.read("relationships", exported.read_relationships, entry.path) or ():
        describe(schema, link)
        if link.type == types.ONE_TO_ONE and schema.kind == "schema":
            schema.descriptors.setdefault(reference_key(link), Descriptor(types.REFERENCE_IDENTITY, link.paths))


def add_keys(entries: list[Entry], schema: Resource) -> None:
    places: dict[str, dict[FieldPath, int]] = {}
    for entry in entries:
        for type_name, place in entry.row.read("key", _read_keys) or ():
            places.setdefault(type_name, {}).setdefault(entry.path, place)
    for type_name, paths in places.items():
        describe(schema, Descriptor(type_name, tuple(sorted(paths, key=paths.__getitem__))))


def _read_keys(text: str) -> list[tuple[str, int]]:
    keys = []
    for word in exported.read_list(text):
        found = re.fullmatch(r"(\D+?) ?(\d{1,4})?", word.casefold())
        if not found or found[1] not in _KEYS:
            raise InvalidValueError(f"{quoted(word)} is not a kind of key", f"Write one of: {', '.join(_KEYS)}.")
        keys.append((_KEYS[found[1]], int(found[2] or 0)))
    return keys


def labels_in(row: Row, meaning: str) -> set[str]:
    if row.table.layout == "export":
        return set(row.read(meaning, exported.read_list) or ())
    return row.read(meaning, _read_labels) or set()


def _read_labels(text: str) -> set[str]:
    labels = set()
    for word in " ".join(split_list(text)).split():
        core = CORE_LABEL.fullmatch(word)
        if not core and not _LABEL.fullmatch(word):
            hint = "Write Adobe's as C2 or core/C2, and your own as custom/NAME."
            raise InvalidValueError(f"{quoted(word)} is not a data usage label", hint)
        labels.add(f"core/{core[1].upper()}" if core else word)
    return labels


def labels_by_entry(entries: list[Entry], schema_labels: set[str]) -> dict[Entry, set[str]]:
    """Find each field's own labels. One that it inherits from no listed parent, such as its group's, is its own too."""
    found = {}
    handed_down: dict[FieldPath, set[str]] = {(): schema_labels}
    for entry in entries:
        labels, inherited = labels_in(entry.row, "labels"), labels_in(entry.row, "inherited labels")
        if not (labels or inherited) or entry.path in ((), (TENANT,)):
            continue
        if VALUES in entry.path:
            if labels:
                entry.row.error("labels", "a map's values cannot have labels", "Put them on the map itself.")
            continue
        for depth in range(len(entry.path)):
            inherited -= handed_down.get(entry.path[:depth], set())
        if labels | inherited:
            found[entry] = handed_down.setdefault(entry.path, set())
            found[entry] |= labels | inherited
    return found


def label(resource: Resource, path: FieldPath, labels: set[str]) -> None:
    """Label a field, or with an empty path the whole resource."""
    describe(resource, Descriptor(types.LABEL, (path,) if path else (), {"xdm:labels": sorted(labels)}))
