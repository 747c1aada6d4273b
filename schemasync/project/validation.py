"""Checking a document against a pydantic model, with errors in the user's terms."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from schemasync.errors import InvalidFilesError, Problem
from schemasync.model.spelling import suggestion
from schemasync.syntax import Bare, Document, typed
from schemasync.xdm.layout import Location

FORMAT = 1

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


class Spec(BaseModel):
    """The base of everything that users write."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        """Where text is expected a scalar stays as typed, but `description: null` is never meant as text."""
        if isinstance(data, dict) and (empty := [key for key, value in data.items() if _is_null(value)]):
            return {key: value for key, value in data.items() if key not in empty or key not in _fields(cls)}
        return data


def _is_null(value: Any) -> bool:
    return value is None or (type(value) is Bare and typed(value) is None)


S = TypeVar("S", bound=Spec)


class MismatchError(InvalidFilesError):
    """`locations` holds the place of each value that does not fit."""

    def __init__(self, problems: dict[Location, Problem]) -> None:
        super().__init__(problems.values())
        self.locations = list(problems)


def validated(spec: type[S], data: Any, document: Document, prefix: Location = ()) -> S:
    """`data`, found at `prefix` in the document, as a `spec`; or every reason why it is none."""
    stated = str(data.get("format", FORMAT)) if isinstance(data, dict) else ""
    if stated.isdecimal() and int(stated) > FORMAT:
        message = f"format {stated} is newer than this schemasync understands (format {FORMAT})"
        raise InvalidFilesError([Problem(message, "Upgrade schemasync.", document.position(*prefix, "format"))])
    try:
        return spec.model_validate(data)
    except ValidationError as error:
        problems: dict[Location, Problem] = {}
        for details in error.errors(include_url=False):
            keys = _keys_in(data, details["loc"])
            message, hint = _explain(spec, details, keys)
            hint = _common_slip(spec, details) or hint
            # Each branch of a union fails at the same place; the first says enough.
            place = (*keys, details["loc"][-1]) if details["type"] == "missing" else keys
            problems.setdefault(place, Problem(message, hint, document.position(*prefix, *keys)))
        raise MismatchError(problems) from None


def _keys_in(data: Any, loc: Location) -> Location:
    """The steps of pydantic's location that are in the data. The others name union branches or shorthands."""
    keys = []
    for key in loc:
        if (isinstance(data, dict) and key in data) or (isinstance(data, list) and key in range(len(data))):
            keys.append(key)
            data = data[key]  # type: ignore[index]
    return tuple(keys)


def _explain(spec: type[Spec], details: ErrorDetails, keys: Location) -> tuple[str, str]:
    where = ".".join(map(str, keys))
    kind, given, last = details["type"], details["input"], str(details["loc"][-1]) if details["loc"] else ""
    if kind == "extra_forbidden":
        known = list(_fields(_model_at(spec, details["loc"][:-1])))
        return f"unknown key `{last}` in {'.'.join(map(str, keys[:-1])) or 'this document'}", (
            suggestion(last, known) or f"Use one of: {', '.join(known)}."
        )
    if kind == "missing":
        return f"{where or 'this document'} has no `{last}`", f"Add `{last}:`."
    if kind == "literal_error":
        choices = [choice.strip("' ") for choice in details["ctx"]["expected"].replace(" or ", ",").split(",")]
        return f"{where}: {_shown(given)} is not allowed here", (
            suggestion(str(given), choices) or f"Use one of: {', '.join(choices)}."
        )
    if kind == "value_error":
        message, _, hint = str(details["ctx"]["error"]).partition("\n")
        return f"{where}: {message}" if where else message, hint
    if expected := _EXPECTED.get(kind.split("_")[0]) if kind.endswith(("_type", "_parsing", "_number")) else None:
        return f"{where or 'this document'} is {_shown(given)}", f"Write {expected} here."
    if kind in ("too_short", "string_too_short", "string_pattern_mismatch"):
        return f"{where} is empty", "Fill it in, or remove the key."
    return f"{where}: {_shown(given)} is not allowed here", details["msg"].replace("Input", "The value") + "."


def _common_slip(spec: type[Spec], details: ErrorDetails) -> str:
    """Mistakes that people often make, for which the general hint would not help."""
    kind, given, loc = details["type"], details["input"], details["loc"]
    last, unknown = str(loc[-1]) if loc else "", kind == "extra_forbidden"
    if unknown and given is None and (":" in last or " " in last):
        return "Inside { }, put a space after each colon, and put text that holds a comma in quotes."
    known = _fields(_model_at(spec, loc if kind == "model_type" else loc[:-1]))
    if unknown and last == "fields" and "fieldgroups" in known:
        return "A schema has no fields of its own. Put them in a field group, and list that under `fieldgroups`."
    if "values" not in known:
        return ""
    if (kind == "model_type" and isinstance(given, list)) or (kind == "literal_error" and "[" in str(given)):
        return "Write an array as {type: array, items: string}."
    if kind == "model_type":
        return "Give a type, such as string, or a mapping such as {type: string, required: true}."
    if kind == "literal_error" and not suggestion(str(given), types := get_args(get_args(known["type"])[0])):
        return f"Use one of: {', '.join(types)}. For a data type, write {{ref: {str(given)[:60]}}}."
    if unknown and not suggestion(last, known):
        return "An object's own fields go under `fields:`, and raw XDM keys under `extra:`."
    return ""


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    return "empty" if value in (None, "") else f'"{str(value)[:60]}"'


def _model_at(spec: type[Spec], loc: Iterable[str | int]) -> type[Spec]:
    expects_name = False
    for key in loc:
        field = None if expects_name else _fields(spec).get(str(key))
        expects_name = bool(field and "dict[" in str(field) and next(_specs_in(field), None))
        spec = next(_specs_in(field), spec)
    return spec


def _fields(spec: type[Spec]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in spec.model_fields.items()}


def _specs_in(annotation: Any) -> Iterator[type[Spec]]:
    if isinstance(annotation, type) and issubclass(annotation, Spec):
        yield annotation
    for argument in get_args(annotation):
        yield from _specs_in(argument)
