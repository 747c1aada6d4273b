"""JSON Schema keywords with the wrong kind of value. Native XDM and `extra` can hold anything."""

import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from schemasync.model.fields import Field, is_number
from schemasync.model.paths import dotted
from schemasync.model.resources import TENANT_ID, Resource
from schemasync.model.spots import Spot
from schemasync.planning.edits import shown
from schemasync.planning.findings import Finding, Level
from schemasync.xdm.layout import refs_in


def _instance_of(*types: type) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, types)


def _is_count(value: Any) -> bool:
    return type(value) is int and value >= 0


_KINDS: dict[str, tuple[Callable[[Any], bool], tuple[str, ...]]] = {
    "text": (_instance_of(str), ("title", "description", "note", "format", "pattern", "meta:status")),
    "a number": (is_number, ("minimum", "maximum", "multipleOf")),
    "a whole number": (_is_count, ("minLength", "maxLength", "minItems", "maxItems")),
    "a list": (_instance_of(list), ("enum", "oneOf", "anyOf")),
    "a mapping": (_instance_of(dict), ("meta:enum", "items", "patternProperties")),
    "a mapping, true or false": (_instance_of(dict, bool), ("additionalProperties",)),
    "a list of mappings": (lambda value: isinstance(value, list) and all(map(_instance_of(dict), value)), ("allOf",)),
}
_EXPECTED = {key: (kind, fits) for kind, (fits, keys) in _KINDS.items() for key in keys}


def keyword_findings(resource: Resource) -> Iterator[Finding]:
    for path, node in (((), resource.root), *resource.root.walk()):
        for flaw, hint, level in _flaws(node):
            subject = f"{resource.title}: {dotted(path)}" if path else f'"{resource.title}"'
            yield Finding(Spot(resource.title, "field", path), f"{subject} {flaw}", hint, level)


def _flaws(node: Field) -> Iterator[tuple[str, str, Level]]:
    attributes = node.attributes
    if node.type == "any":
        flaw = f"has the type {shown(attributes['type'])}, which XDM lacks" if "type" in attributes else "has no type"
        hint = "In native XDM, use string, number, integer, boolean, array or object, or a $ref."
        yield flaw, hint, "tolerated" if attributes.keys() & {"oneOf", "anyOf"} else "error"
    for key, value in attributes.items():
        if key in _EXPECTED and value is not None and not _EXPECTED[key][1](value):
            yield f"has {key}: {shown(value)}", f"Write {_EXPECTED[key][0]} there.", "error"
    if isinstance(pattern := attributes.get("pattern"), str) and (fault := _regex_fault(pattern)):
        yield f"has a pattern that may be no regular expression ({fault})", "Check it; dialects differ.", "advice"
    for key in attributes.keys() & {"allOf", "oneOf", "anyOf"}:
        if any(TENANT_ID.fullmatch(ref) for ref in refs_in({"allOf": attributes[key]})):
            yield f"names a tenant's $id inside {key}", "That id fits one sandbox only. Use a plain $ref.", "tolerated"
    if isinstance(values := attributes.get("enum"), list) and (
        node.type not in ("string", "date", "date-time") or not all(isinstance(value, str) for value in values)
    ):
        yield "has an enum that is not of strings", "Only a string field can have one.", "tolerated"


def _regex_fault(pattern: str) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(pattern)
    except (re.error, RecursionError, OverflowError) as error:
        return str(error)
    return ""
