"""JSON Schema, drafts 4 to 2020-12, and the schemas of an OpenAPI description."""

from pathlib import Path

from schemasync.errors import InvalidFilesError, Position, Problem
from schemasync.importing.draft import Draft, Request
from schemasync.importing.json_schema.parts import Part, Source
from schemasync.importing.json_schema.reader import ShapeReader
from schemasync.importing.shapes.resources import draft_of, title_from_name
from schemasync.model.paths import ITEMS
from schemasync.model.refs import fold
from schemasync.project.loading import display_name
from schemasync.syntax import read_file

_DESCRIBING_KEYS = frozenset({"properties", "items", "$ref", "allOf", "anyOf", "oneOf"})
_MOST_LISTED = 20


def read_json_schema(path: Path, request: Request) -> Draft:
    """Describe the records that a JSON Schema accepts."""
    position = Position(display_name(path, Path.cwd()))
    documents = read_file(path, position.file)
    if len(documents) != 1 or not isinstance(documents[0].data, dict):
        hint = "A JSON Schema is one object. For records, use `--as sample`."
        raise InvalidFilesError([Problem("this is not a JSON Schema", hint, position)])
    source = Source(documents[0])
    top = _top(source, request.title, position)
    record = ShapeReader(source).read([top])
    if source.problems:
        raise InvalidFilesError(source.problems)
    if record.type == "array":
        record = record.children[ITEMS]
    if record.type != "object" or not record.children:
        hint = "Describe one record, as an object with `properties`. For records themselves, use `--as sample`."
        raise InvalidFilesError([Problem("this JSON Schema names no fields", hint, position)])

    title = request.title or record.attributes.get("title")
    if not title and record.definition:
        title = record.definition.title
    return draft_of(record, " ".join((title or title_from_name(path)).split()), request, position)


def _top(source: Source, title: str | None, position: Position) -> Part:
    """Find the part that describes a record: the document, or else one of the definitions that it only collects."""
    definitions = source.definitions()
    if not definitions or not _DESCRIBING_KEYS.isdisjoint(source.root.data):
        return source.root
    for name, part in definitions.items():
        if title and fold(title) in (fold(name), fold(str(part.data.get("title")))):
            return part
    used = source.referred_to()
    outermost = [name for name, part in definitions.items() if part.keys not in used]
    if len(outermost) == 1:
        return definitions[outermost[0]]
    names = list(dict.fromkeys([*outermost, *definitions]))
    listed = ", ".join(names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        listed += f" and {len(names) - _MOST_LISTED} more"
    message = f"the file does not say which of its definitions is the record: {listed}"
    raise InvalidFilesError([Problem(message, f'Name it with --title, as in --title "{names[0]}".', position)])
