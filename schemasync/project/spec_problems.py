"""Checking a document against its pydantic model, with problems in the user's terms."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from schemasync.errors import InvalidFilesError, InvalidValueError, Problem
from schemasync.model.spelling import choices_hint, suggestion
from schemasync.project.specs import SCHEMA_HAS_NO_FIELDS, FieldSpec, SchemaSpec, TypeName
from schemasync.syntax import Document
from schemasync.syntax.specs import Spec
from schemasync.xdm.layout import KeyPath

FORMAT = 1

_COLON_AND_ODD_SPACE = re.compile(r":[^\S \t\n]")

#: By the first word of pydantic's error type.
_EXPECTED = {
    "string": "text",
    "dict": "a mapping of keys to values",
    "model": "a mapping of keys to values",
    "list": "a list",
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
}

S = TypeVar("S", bound=Spec)


class MismatchError(InvalidFilesError):
    """A document does not fit its model. `keys` leads to each value at fault."""

    def __init__(self, problems: dict[KeyPath, Problem]) -> None:
        super().__init__(problems.values())
        self.keys = list(problems)


def validated(spec: type[S], data: Any, document: Document, prefix: KeyPath = ()) -> S:
    """Read `data`, found at `prefix` in the document, as a `spec`. Raises InvalidFilesError with every problem."""
    stated = str(data.get("format", FORMAT)) if isinstance(data, dict) else ""
    # Unlike int, float takes any number of digits.
    if stated.isdecimal() and float(stated) > FORMAT:
        message = f"format {stated[:60]} is newer than this schemasync understands (format {FORMAT})"
        raise InvalidFilesError([Problem(message, "Upgrade schemasync.", document.position(*prefix, "format"))])
    try:
        return spec.model_validate(data)
    except ValidationError as error:
        problems: dict[KeyPath, Problem] = {}
        for details in error.errors(include_url=False):
            keys = _keys_in(data, details["loc"])
            message, hint = _explain(spec, details, keys)
            position = document.position(*prefix, *keys)
            odd_space = _odd_space_in(details["input"])
            if odd_space:
                # The text stands where a mapping was meant, which is on a line below its key.
                position = document.position_of_text(odd_space, position)
            problem = Problem(message, _special_hint(spec, details) or hint, position)
            if details["type"] == "missing":
                keys = (*keys, details["loc"][-1])
            # Each branch of a union fails at the same value; the first says enough.
            problems.setdefault(keys, problem)
        raise MismatchError(problems) from None


def _keys_in(data: Any, loc: KeyPath) -> KeyPath:
    """Keep the steps of pydantic's location that are in the data. The others name union branches or shorthands."""
    keys = []
    for key in loc:
        if (isinstance(data, dict) and key in data) or (isinstance(data, list) and key in range(len(data))):
            keys.append(key)
            data = data[key]  # type: ignore[index]
    return tuple(keys)


def _explain(spec: type[Spec], details: ErrorDetails, keys: KeyPath) -> tuple[str, str]:
    """Turn one of pydantic's errors into a message and a next step."""
    where, kind, given, loc = _dotted(keys), details["type"], details["input"], details["loc"]
    if kind == "extra_forbidden":
        known = _model_at(spec, loc[:-1]).annotations()
        return f"unknown key `{loc[-1]}` in {_dotted(keys[:-1])}", choices_hint(str(loc[-1]), known)
    if kind == "missing":
        if keys[-1:] == loc[-1:] and len(keys) == len(loc):
            return f"{where} is empty", "Fill it in."
        return f"{where} has no `{loc[-1]}`", f"Add `{loc[-1]}:`."
    if kind == "literal_error":
        choices = [choice.strip("' ") for choice in details["ctx"]["expected"].replace(" or ", ",").split(",")]
        return f"{where}: {_shown(given)} is not allowed here", choices_hint(str(given), choices)
    error = details.get("ctx", {}).get("error")
    if isinstance(error, InvalidValueError):
        return f"{where}: {error.message}", error.hint
    expected = _EXPECTED.get(kind.split("_")[0])
    if expected and kind.endswith(("_type", "_parsing", "_number")):
        return f"{where} is {_shown(given)}", f"Write {expected} here."
    if kind in ("too_short", "string_too_short", "string_pattern_mismatch"):
        return f"{where} is empty", "Fill it in, or remove the key."
    return f"{where}: {_shown(given)} is not allowed here", details["msg"].replace("Input", "The value") + "."


def _special_hint(spec: type[Spec], details: ErrorDetails) -> str:
    """Give the next step for a mistake that people often make, where the general one would not help."""
    kind, given, loc = details["type"], details["input"], details["loc"]
    if _odd_space_in(given):
        return "The space after the colon is not an ordinary one; it may be a no-break space. Type it again."
    model = _model_at(spec, loc if kind == "model_type" else loc[:-1])
    if kind == "extra_forbidden":
        key = str(loc[-1])
        if given is None and (":" in key or " " in key):
            return "Inside { }, put a space after each colon, and put text that holds a comma in quotes."
        if model is SchemaSpec and key == "fields":
            return SCHEMA_HAS_NO_FIELDS
        if model is FieldSpec and not suggestion(key, model.annotations()):
            return "An object's own fields go under `fields:`, and raw XDM keys under `extra:`."
    if model is not FieldSpec:
        return ""
    if (kind == "model_type" and isinstance(given, list)) or (kind == "literal_error" and "[" in str(given)):
        return "Write an array as {type: array, items: string}."
    if kind == "model_type":
        return "Give a type, such as string, or a mapping such as {type: string, required: true}."
    if kind == "literal_error" and not suggestion(str(given), get_args(TypeName)):
        return f"Use one of: {', '.join(get_args(TypeName))}. For a data type, write {{ref: {str(given)[:60]}}}."
    return ""


def _odd_space_in(value: Any) -> str:
    """Return the first colon in a text that an unusual space follows, with that space."""
    found = _COLON_AND_ODD_SPACE.search(value) if isinstance(value, str) else None
    return found[0] if found else ""


def _dotted(keys: KeyPath) -> str:
    return ".".join(map(str, keys)) or "this document"


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "a mapping"
    if isinstance(value, list):
        return "a list"
    return "empty" if value in (None, "") else f'"{str(value)[:60]}"'


def _model_at(spec: type[Spec], loc: Iterable[str | int]) -> type[Spec]:
    """Follow pydantic's location to the innermost model on the way."""
    at_user_key = False
    for key in loc:
        if at_user_key:
            # A field may be called `items`, like one of the model's own keys.
            at_user_key = False
            continue
        annotation = spec.annotations().get(str(key))
        inner = next(_specs_in(annotation), None)
        if inner:
            spec, at_user_key = inner, "dict[" in str(annotation)
    return spec


def _specs_in(annotation: Any) -> Iterator[type[Spec]]:
    if isinstance(annotation, type) and issubclass(annotation, Spec):
        yield annotation
    for argument in get_args(annotation):
        yield from _specs_in(argument)
