"""What each type of descriptor needs: of its own keys, and of the fields that it names."""

from collections.abc import Iterator
from typing import NamedTuple

from schemasync.emulator.json_values import Json, as_list
from schemasync.emulator.registry.documents import TIME_SERIES, behavior, is_relational
from schemasync.emulator.registry.resolver import field_at, split_path
from schemasync.emulator.registry.storage_types import storage_type
from schemasync.emulator.replies import SubError, invalid

IDENTITY = "xdm:descriptorIdentity"
REFERENCE_IDENTITY = "xdm:descriptorReferenceIdentity"
ONE_TO_ONE = "xdm:descriptorOneToOne"
RELATIONSHIP = "xdm:descriptorRelationship"
DISPLAY = "xdm:alternateDisplayInfo"
DEPRECATED = "xdm:descriptorDeprecated"
PRIMARY_KEY = "xdm:descriptorPrimaryKey"
VERSION = "xdm:descriptorVersion"
TIMESTAMP = "xdm:descriptorTimestamp"
LABEL = "xdm:descriptorLabel"
GRANULARITY = "xdm:descriptorTimeSeriesGranularity"

_REQUIRED = {
    IDENTITY: "sourceVersion sourceProperty namespace property",
    REFERENCE_IDENTITY: "sourceVersion sourceProperty identityNamespace",
    ONE_TO_ONE: "sourceVersion sourceProperty destinationSchema destinationVersion",
    RELATIONSHIP: "sourceProperty destinationSchema cardinality",
    DISPLAY: "sourceVersion sourceProperty",
    DEPRECATED: "sourceProperty",
    PRIMARY_KEY: "sourceProperty",
    VERSION: "sourceProperty",
    TIMESTAMP: "sourceProperty",
    LABEL: "labels",
    GRANULARITY: "granularity",
    "xdm:descriptorOneToMany": "sourceProperty destinationSchema",
    "xdm:descriptorManyToOne": "sourceProperty destinationSchema",
    "xdm:descriptorManyToMany": "sourceProperty destinationSchema",
    "xdm:descriptorMetaEnumRemove": "sourceProperty",
    "xdm:descriptorDuplicationExclusions": "",
    "xdm:eventRelationship": "",
}
_CHOICES: dict[str, tuple[object, ...]] = {
    "xdm:sourceVersion": (1,),
    "xdm:destinationVersion": (1,),
    "xdm:property": ("xdm:code", "xdm:id"),
    "xdm:cardinality": ("1:1", "1:0", "M:1", "M:0"),
    "xdm:granularity": ("hour", "day", "week", "month", "quarter", "year"),
}
_CAPTIONS = (
    "xdm:sourceToDestinationName", "xdm:sourceToDestinationTitle",
    "xdm:destinationToSourceName", "xdm:destinationToSourceTitle",
)  # fmt: skip
_DISPLAY_KEYS = ("xdm:title", "xdm:description", "xdm:note", "meta:enum", "xdm:excludeMetaEnum", "meta:excludeMetaEnum")
_TEXT_KEYS = (
    "xdm:sourceSchema", "xdm:destinationSchema", "xdm:namespace", "xdm:identityNamespace",
    "xdm:destinationNamespace", "xdm:ianaTimezone", *_CAPTIONS,
)  # fmt: skip
_KEY_TYPES: dict[str, tuple[type, str]] = {
    **dict.fromkeys(_TEXT_KEYS, (str, "a string")),
    **dict.fromkeys(_DISPLAY_KEYS, (dict, "an object")),
    "xdm:isPrimary": (bool, "a boolean"),
    "xdm:labels": (list, "an array"),
}


class Mismatch(NamedTuple):
    reason: str
    code: int = 4000


def source_paths(descriptor: Json) -> list[str]:
    return [str(path) for path in as_list(descriptor.get("xdm:sourceProperty"))]


def path_keys(descriptor: Json) -> set[tuple[str, ...]]:
    """Return the source paths in a form in which different spellings are equal."""
    return {tuple(split_path(path.replace("[*]", ""))) for path in source_paths(descriptor)}


def check_keys(descriptor: Json) -> None:
    errors = [SubError(f"/{key}", message) for key, message in _key_errors(descriptor)]
    if errors:
        raise invalid(*errors)


def field_mismatch(descriptor: Json, schema: Json, tree: Json) -> Mismatch | None:
    """Return why the descriptor does not fit the fields of its source, or None if it fits."""
    for path in source_paths(descriptor):
        field = field_at(tree, path)
        if field is None:
            return Mismatch(f"The field {path} does not exist in {schema['$id']}.")
        mismatch = _path_mismatch(descriptor["@type"], schema, tree, path, field)
        if mismatch:
            return mismatch
    return None


def _key_errors(descriptor: Json) -> Iterator[tuple[str, str]]:
    kind = descriptor.get("@type")
    if not isinstance(kind, str) or kind not in _REQUIRED:
        yield "@type", f"@type must be one of: {', '.join(_REQUIRED)}."
        return
    for name in ("sourceSchema", *_REQUIRED[kind].split()):
        if descriptor.get(f"xdm:{name}") in (None, "", []):
            yield f"xdm:{name}", f"xdm:{name} is required."
    for key, value in descriptor.items():
        if key in _KEY_TYPES and not isinstance(value, _KEY_TYPES[key][0]):
            yield key, f"{key} must be {_KEY_TYPES[key][1]}."
        elif key in _CHOICES and (value not in _CHOICES[key] or value is True):
            yield key, f"{key} must be one of: {', '.join(map(str, _CHOICES[key]))}."
        elif key in _CAPTIONS and len(value) > 35:
            yield key, f"{key} can have at most 35 characters."
    for key in ("xdm:sourceProperty", "xdm:destinationProperty"):
        for path in as_list(descriptor.get(key)):
            if not isinstance(path, str) or not path.startswith("/") or path.endswith("/"):
                yield key, "A path starts with '/' and does not end with one."
    if kind == DISPLAY and not any(key in descriptor for key in _DISPLAY_KEYS):
        yield "xdm:title", f"At least one of these is required: {', '.join(_DISPLAY_KEYS[:-1])}."


def _path_mismatch(kind: str, schema: Json, tree: Json, path: str, field: Json) -> Mismatch | None:
    steps, stored_as = split_path(path), storage_type(field)
    if kind == IDENTITY:
        if stored_as != "string":
            return Mismatch(f"An identity must be a string, and {path} is {stored_as}.", 1816)
        if steps == ["_id"] and behavior(schema) == TIME_SERIES:
            return Mismatch("The _id of an event cannot be an identity.")
    if kind == ONE_TO_ONE and storage_type(field.get("items", field)) != "string":
        return Mismatch(f"The referring field must be a string, and {path} is {stored_as}.")
    if kind == LABEL and steps[-1:] == [schema.get("meta:tenantNamespace")]:
        return Mismatch("The tenant namespace itself cannot be labelled.")
    if len(steps) != 1 and (kind in (PRIMARY_KEY, TIMESTAMP) or (kind == RELATIONSHIP and is_relational(schema))):
        return Mismatch(f"The field {path} must be at the root of the schema.")
    if kind in (PRIMARY_KEY, VERSION, TIMESTAMP):
        parent = field_at(tree, "/".join(steps[:-1])) or {}
        if steps[-1:] not in [split_path(str(name)) for name in as_list(parent.get("required"))]:
            return Mismatch(f"The field {path} must be required.")
    if kind == VERSION and stored_as != "date-time" and field.get("type") not in ("integer", "number"):
        return Mismatch(f"A version is a date-time or a number, and {path} is {stored_as}.")
    if kind == TIMESTAMP and (stored_as != "date-time" or behavior(schema) != TIME_SERIES):
        return Mismatch(f"A timestamp is a date-time field of a time-series schema, and {path} is not.")
    return None
