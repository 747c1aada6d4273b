"""One resource's resulting fields and descriptors, as a Markdown page."""

import json
from collections.abc import Iterator

from schemasync.model.resources import KIND_NOUNS
from schemasync.planning.inventory import DescribedField, Description
from schemasync.reports.comment import Section, compose
from schemasync.reports.markdown import SENTENCE_LENGTH, code, json_block, listed, name, row, table_head, text

_MAPPER_LENGTH = 40_000
_SHOWN_APART = ("title", "description", "meta:status")


def description_markdown(description: Description) -> str:
    blocks = [f"## {name(description.title)} ({KIND_NOUNS[description.kind]})", text(description.description)]
    fields = Section("fields", "### Fields\n\n" + table_head("Field", "Type", "Constraints", "Description"))
    descriptors = Section("descriptors", "### Descriptors\n\n" + table_head("Fields", "Descriptor"))
    mapper = Section("mapper schemas", "### As Data Prep returns it\n\n")
    sections = [
        Section("facts").of(0, "- {}".format, _facts(description)),
        fields.of(1, _field_row, description.fields),
        descriptors.of(
            1, lambda item: row(", ".join(map(code, item.paths)), text(item.detail)), description.descriptors
        ),
        mapper.of(
            1,
            lambda data: json_block(data, _MAPPER_LENGTH) or "Cut: it is too long. `--format json` has it.",
            filter(None, [description.mapper]),
        ),
    ]
    head = "\n\n".join(filter(None, blocks))
    return compose(head, sections, "", "`schemasync describe` with `--format json` has everything.")


def _facts(description: Description) -> Iterator[str]:
    yield f"**Id:** {code(description.id) if description.id else 'none yet; it is only in the files'}"
    for label, titles in (
        ("Class", [description.base] if description.base else []),
        ("Includes", description.includes),
        ("Fits the classes", description.classes),
        ("Not found, so their fields are not shown", description.missing),
    ):
        if titles:
            yield f"**{label}:** {listed(titles, 50)}"
    if description.profile:
        yield "**Profile:** enabled"


def _field_row(field: DescribedField) -> str:
    attributes = field.attributes
    constraints = ["required"] * field.required
    if "meta:status" in attributes:
        constraints.append(text(str(attributes["meta:status"])))
    constraints += [
        code(f"{key}: {json.dumps(value, ensure_ascii=False)}")
        for key, value in attributes.items()
        if key not in _SHOWN_APART and not (key == "meta:enum" and "enum" in attributes)
    ]
    words = [f"**{name(str(attributes['title']))}**"] if attributes.get("title") else []
    words += [text(str(attributes["description"]))] if attributes.get("description") else []
    return row(code(field.path, SENTENCE_LENGTH), text(field.type), ", ".join(constraints), ": ".join(words))
