"""The dictionary's entity diagram in Mermaid."""

import re

from schemasync.model.paths import CONTAINED, TENANT, parse_path
from schemasync.reports.lines import printable
from schemasync.reports.mermaid import escaped
from schemasync.workflows.dictionary_data import Dictionary, Relationship
from schemasync.workflows.dictionary_entities import KeyField, entities_of

_LINES = {"1:1": "||--||", "1:0": "||--o|", "M:1": "}o--||", "M:0": "}o--o|"}
_ANY_LINE = "}o--o{"
_KEYWORDS = ("pk", "fk", "uk")
# The start of a name that Mermaid takes without quotes, and that holds no Markdown.
_PLAIN_START = re.compile(r"_?[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*")


def entity_diagram(dictionary: Dictionary) -> str:
    """Draw each schema with its key, identity and foreign key fields, and the relationships between them."""
    entities = entities_of(dictionary)
    ids = {entity.title: f"e{number}" for number, entity in enumerate(entities, 1)}
    lines = []
    for entity in entities:
        box = f'{ids[entity.title]}["{_text(entity.title)}"]'
        if entity.fields:
            lines += [box + " {", *(f"  {_attribute(field)}" for field in entity.fields), "}"]
        else:
            lines.append(box)
    for relationship in dictionary.relationships:
        source, target = ids[relationship.source.schema], ids[relationship.target.schema]
        line = _LINES.get(relationship.cardinality, _ANY_LINE)
        lines.append(f'{source} {line} {target} : "{_text(_caption(relationship))}"')
    return "erDiagram\n" + "".join(f"  {line}\n" for line in lines)


def _attribute(field: KeyField) -> str:
    """Write a field's line. Mermaid allows few characters in a name, so a path that differs stands in the comment."""
    name = _plain_name(field.path)
    marks = []
    if field.primary:
        marks.append("PK")
    if field.foreign:
        marks.append("FK")
    remarks = []
    if name != field.path:
        remarks.append(field.path)
    if field.identity:
        noun = "primary identity" if field.identity.primary else "identity"
        remarks.append(f"{noun} in {field.identity.namespace}")
    remarks += [key for key in field.keys if key != "primary key"]

    words = [_type_word(field.type), name]
    if marks:
        words.append(", ".join(marks))
    if remarks:
        words.append(f'"{", ".join(map(_text, remarks))}"')
    return " ".join(words)


def _plain_name(path: str) -> str:
    names = [name for name in parse_path(path) if name not in CONTAINED]
    found = _PLAIN_START.search(names[-1]) if names else None
    if found is None or found[0].lower() in _KEYWORDS:
        return "field"
    return found[0]


def _type_word(type_text: str) -> str:
    """Write a type as one word: `string[]` for an array of strings."""
    outer, _, inner = type_text.partition(" of ")
    if outer == "array" and inner:
        return _type_word(inner) + "[]"
    return outer or "unknown"


def _caption(relationship: Relationship) -> str:
    return relationship.title or ", ".join(relationship.source.paths) or relationship.cardinality


def _text(value: str) -> str:
    # An underscore that only starts a word is no Markdown, and nearly every path has one.
    if value.startswith(TENANT):
        return "_" + escaped(printable(value[1:]))
    return escaped(printable(value))
