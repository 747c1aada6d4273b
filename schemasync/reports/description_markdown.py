"""One resource's resulting fields and descriptors, as a Markdown page."""

import json
from collections.abc import Iterator

from schemasync.kinds import KIND_NOUNS
from schemasync.model.fields import Json
from schemasync.reports.comment import Section, compose
from schemasync.reports.lines import join_present
from schemasync.reports.markdown import SENTENCE_LENGTH, code, json_block, name, name_list, row, table_head, text
from schemasync.workflows.describe import DescribedDescriptor, DescribedField, Description

_DOCUMENT_LENGTH = 40_000
_NOT_CONSTRAINTS = ("title", "description", "meta:status")


def description_markdown(description: Description) -> str:
    heading = f"## {name(description.title)} ({KIND_NOUNS[description.kind]})"
    head = join_present("\n\n", heading, text(description.description))

    facts = Section("facts").add_each(0, "- {}".format, _facts(description))
    fields = Section("fields", "### Fields\n\n" + table_head("Field", "Type", "Constraints", "Description"))
    fields.add_each(1, _field_row, description.fields)
    descriptors = Section("descriptors", "### Descriptors\n\n" + table_head("Fields", "Descriptor"))
    descriptors.add_each(1, _descriptor_row, description.descriptors)
    document = Section("documents", "### As its service returns it\n\n")
    if description.document:
        document.add_each(1, _document_block, [description.document])

    cut_hint = "`schemasync describe` with `--format json` has everything."
    return compose(head, [facts, fields, descriptors, document], "", cut_hint)


def _facts(description: Description) -> Iterator[str]:
    if description.id:
        yield f"**Id:** {code(description.id)}"
    else:
        yield "**Id:** none yet; it is only in the files"
    if description.base:
        yield f"**Class:** {name(description.base)}"
    for label, titles in (
        ("Includes", description.includes),
        ("Fits the classes", description.classes),
        ("Not found, so their fields are not shown", description.missing),
    ):
        if titles:
            yield f"**{label}:** {name_list(titles, 50)}"
    if description.profile:
        yield "**Profile:** enabled"


def _field_row(field: DescribedField) -> str:
    words = []
    if field.attributes.get("title"):
        words.append(f"**{name(str(field.attributes['title']))}**")
    if field.attributes.get("description"):
        words.append(text(str(field.attributes["description"])))
    return row(code(field.path, SENTENCE_LENGTH), text(field.type), ", ".join(_constraints(field)), ": ".join(words))


def _constraints(field: DescribedField) -> Iterator[str]:
    attributes = field.attributes
    if field.required:
        yield "required"
    if "meta:status" in attributes:
        yield text(str(attributes["meta:status"]))
    for key, value in attributes.items():
        is_enum_labels = key == "meta:enum" and "enum" in attributes
        if key not in _NOT_CONSTRAINTS and not is_enum_labels:
            yield code(f"{key}: {json.dumps(value, ensure_ascii=False)}")


def _descriptor_row(descriptor: DescribedDescriptor) -> str:
    return row(", ".join(map(code, descriptor.paths)), text(descriptor.detail))


def _document_block(document: Json) -> str:
    return json_block(document, _DOCUMENT_LENGTH) or "Cut: it is too long. `--format json` has it."
