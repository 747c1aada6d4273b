"""The constraints of a JSON Schema's texts and numbers, as far as XDM has them."""

from collections.abc import Sequence
from math import ceil, floor
from typing import Any

from schemasync.importing.json_schema.parts import Part
from schemasync.importing.remarks import Caveat
from schemasync.importing.shapes.shape import DROPPED, Shape
from schemasync.model.fields import INTEGER_RANGES, is_number
from schemasync.planning.checks.fields import FORMATS

#: OpenAPI's formats of integers that are narrower than a long.
_INTEGER_FORMATS = {"int32": "int", "int16": "short", "int8": "byte"}
_SAME_FORMATS = {"url": "uri", "datetime": "date-time"}


def dropped(what: str) -> Caveat:
    return Caveat(f"not carried over: {what}", DROPPED)


def stated(parts: Sequence[Part], keyword: str) -> list[Any]:
    """List a keyword's value in each part that has it."""
    return [part.data[keyword] for part in parts if keyword in part.data]


def allowed_values(parts: Sequence[Part]) -> list[Any] | None:
    """List the values that every `enum` and `const` allows. None if there are no such keywords."""
    lists = [*stated(parts, "enum"), *([value] for value in stated(parts, "const"))]
    if not lists:
        return None
    return [value for value in lists[0] if all(value in other for other in lists[1:])]


def add_sizes(shape: Shape, parts: Sequence[Part], lower: str, upper: str) -> None:
    """Add the strictest of the parts' bounds on a length or a number of items."""
    if any(stated(parts, lower)):
        shape.attributes[lower] = int(max(stated(parts, lower)))
    if stated(parts, upper):
        shape.attributes[upper] = int(min(stated(parts, upper)))


def text_shape(parts: Sequence[Part]) -> Shape:
    shape = Shape("string")
    for keyword in ("format", "pattern"):
        first, *others = dict.fromkeys(stated(parts, keyword)) or [None]
        if first:
            shape.attributes[keyword] = first
        if others:
            shape.caveats.append(dropped(f"a second {keyword}"))
    add_sizes(shape, parts, "minLength", "maxLength")
    _add_choices(shape, parts)

    stated_format = shape.attributes.pop("format", None)
    name = _SAME_FORMATS.get(stated_format, stated_format)
    if name in ("date", "date-time") and "enum" not in shape.attributes:
        shape.type = name
    elif name == "uri":
        # Adobe allows a uri no other constraint.
        if shape.attributes:
            shape.caveats.append(dropped(", ".join(shape.attributes)))
        shape.attributes = {"format": name}
    elif name in FORMATS:
        shape.attributes["format"] = name
    elif name:
        shape.caveats.append(dropped(f"format {name}"))
    return shape


def _add_choices(shape: Shape, parts: Sequence[Part]) -> None:
    values = list(dict.fromkeys(value for value in allowed_values(parts) or () if isinstance(value, str)))
    labels: dict[str, str] = {}
    for given in stated(parts, "meta:enum"):
        labels |= {value: label for value, label in given.items() if isinstance(label, str)}
    if values:
        shape.attributes["enum"] = values
        labels = {value: label for value, label in labels.items() if value in values}
    if labels:
        shape.attributes["meta:enum"] = labels


def number_shape(parts: Sequence[Part]) -> Shape:
    shape = Shape("number")
    for keyword, strictest in (("minimum", max), ("maximum", min)):
        bounds = _bounds(parts, keyword)
        if bounds:
            bound = shape.attributes[keyword] = strictest(value for value, _ in bounds)
            if (bound, True) in bounds:
                shape.caveats.append(dropped(f"that the {keyword} itself is excluded"))
    return shape


def integer_shape(parts: Sequence[Part]) -> Shape:
    lows = [floor(value) + 1 if excluded else ceil(value) for value, excluded in _bounds(parts, "minimum")]
    highs = [ceil(value) - 1 if excluded else floor(value) for value, excluded in _bounds(parts, "maximum")]
    for name in stated(parts, "format"):
        if name in _INTEGER_FORMATS:
            low, high = INTEGER_RANGES[_INTEGER_FORMATS[name]]
            lows.append(low)
            highs.append(high)

    shape = Shape("long")
    low, high = INTEGER_RANGES["long"]
    for keyword, bound in (("minimum", max(lows, default=None)), ("maximum", min(highs, default=None))):
        if bound is not None and low - 1 <= bound <= high + 1:
            shape.attributes[keyword] = bound
        elif bound is not None:
            shape.caveats.append(dropped(f"a {keyword} beyond the 53 bits of a long"))
    low, high = INTEGER_RANGES["int"]
    if shape.attributes.get("minimum", low) < low and shape.attributes.get("maximum", high + 1) <= high:
        del shape.attributes["maximum"]
        shape.caveats.append(dropped("a maximum that would make it an int"))
    return shape


def _bounds(parts: Sequence[Part], keyword: str) -> list[tuple[float, bool]]:
    """List each minimum or maximum, and whether it is excluded. Draft 4 says so with a flag beside the bound."""
    bounds = []
    for part in parts:
        exclusive = part.data.get(f"exclusive{keyword.capitalize()}")
        if keyword in part.data:
            bounds.append((part.data[keyword], exclusive is True))
        if exclusive is not None and is_number(exclusive):
            bounds.append((exclusive, True))
    return bounds
