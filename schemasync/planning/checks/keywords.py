"""JSON Schema keywords with the wrong kind of value. Native XDM and `extra` can hold anything."""

import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from schemasync.model.fields import Field, is_number
from schemasync.model.refs import TENANT_ID
from schemasync.model.resources import Resource
from schemasync.planning.checks.findings import About, AboutField, Finding
from schemasync.planning.diff.wording import shown
from schemasync.xdm.layout import refs_in


class _Expected(NamedTuple):
    noun: str
    fits: Callable[[Any], bool]


def _is_list_of_mappings(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


_TEXT = _Expected("text", lambda value: isinstance(value, str))
_NUMBER = _Expected("a number", is_number)
_COUNT = _Expected("a whole number", lambda value: type(value) is int and value >= 0)
_LIST = _Expected("a list", lambda value: isinstance(value, list))
_MAPPING = _Expected("a mapping", lambda value: isinstance(value, dict))
_EXPECTED = {
    **dict.fromkeys(("title", "description", "note", "format", "pattern", "meta:status"), _TEXT),
    **dict.fromkeys(("minimum", "maximum", "multipleOf"), _NUMBER),
    **dict.fromkeys(("minLength", "maxLength", "minItems", "maxItems"), _COUNT),
    **dict.fromkeys(("enum", "oneOf", "anyOf"), _LIST),
    **dict.fromkeys(("meta:enum", "items", "patternProperties"), _MAPPING),
    "additionalProperties": _Expected("a mapping, true or false", lambda value: isinstance(value, dict | bool)),
    "allOf": _Expected("a list of mappings", _is_list_of_mappings),
}


def keyword_findings(resource: Resource) -> Iterator[Finding]:
    for path, node in (((), resource.root), *resource.root.walk()):
        if node.type == "any":
            yield _type_finding(AboutField(resource, path), node)
        if not _has_only_texts(node):
            yield from _value_findings(AboutField(resource, path), node)


def _has_only_texts(node: Field) -> bool:
    """Tell quickly that there is nothing to check, as with most fields."""
    for key, value in node.attributes.items():
        if key not in ("title", "description") or not isinstance(value, str):
            return False
    return True


def _type_finding(about: About, node: Field) -> Finding:
    predicate = "has no type"
    if "type" in node.attributes:
        predicate = f"has the type {shown(node.attributes['type'])}, which XDM lacks"
    report = about.error_if_new if node.attributes.keys() & {"oneOf", "anyOf"} else about.error
    return report(predicate, "In native XDM, use string, number, integer, boolean, array or object, or a $ref.")


def _value_findings(about: About, node: Field) -> Iterator[Finding]:
    attributes = node.attributes
    for key, value in attributes.items():
        if key in _EXPECTED and value is not None and not _EXPECTED[key].fits(value):
            yield about.error(f"has {key}: {shown(value)}", f"Write {_EXPECTED[key].noun} there.")
    if isinstance(attributes.get("pattern"), str):
        yield from _pattern_findings(about, attributes["pattern"])
    for key in ("allOf", "oneOf", "anyOf"):
        if key in attributes and any(TENANT_ID.fullmatch(ref) for ref in refs_in({"allOf": attributes[key]})):
            hint = "That id fits one sandbox only. Use a plain $ref."
            yield about.warning(f"names a tenant's $id inside {key}", hint)
    values = attributes.get("enum")
    if isinstance(values, list):
        of_strings = node.type in ("string", "date", "date-time") and all(isinstance(value, str) for value in values)
        if not of_strings:
            yield about.warning("has an enum that is not of strings", "Adobe documents enums for string fields only.")


def _pattern_findings(about: About, pattern: str) -> Iterator[Finding]:
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(pattern)
    except (re.error, RecursionError, OverflowError) as error:
        predicate = f"has a pattern that may not be a regular expression ({error})"
        yield about.warning(predicate, "Check it; dialects differ.")
