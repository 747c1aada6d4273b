"""One resource's resulting fields and descriptors, as a Markdown page."""

import json
from collections.abc import Iterator

from schemasync.kinds import KIND_NOUNS
from schemasync.model.fields import Json
from schemasync.reports.comment import Section, compose
from schemasync.reports.inventory_text import FILES_DIFFER, SOURCES
from schemasync.reports.lines import join_present, short_list
from schemasync.reports.markdown import SENTENCE_LENGTH, code, json_block, name, name_list, row, table_head, text
from schemasync.workflows.description import DescribedDescriptor, DescribedField, Description

_DOCUMENT_LENGTH = 40_000
_MAX_NAMES = 50
_NOT_CONSTRAINTS = ("title", "description", "meta:status")


def description_markdown(description: Description) -> str:
    noun = "Profile union" if description.members else KIND_NOUNS[description.kind]
    heading = f"## {name(description.title)} ({noun})"
    head = join_present("\n\n", heading, text(description.description))

    facts = Section("facts").add_each(0, "- {}".format, _facts(description))
    fields = Section("fields", "### Fields\n\n" + table_head("Field", "Type", "Constraints", "Description"))
    fields.add_each(1, _field_row, description.fields)
    descriptors = Section("descriptors", "### Descriptors\n\n" + table_head("Fields", "Descriptor"))
    descriptors.add_each(1, _descriptor_row, description.descriptors)
    origin = "the files define" if description.source == "files" else "its service returns"
    document = Section("documents", f"### As {origin} it\n\n")
    if description.document:
        document.add_each(1, _document_block, [description.document])

    cut_hint = "`schemasync describe` with `--format json` has everything."
    return compose(head, [facts, fields, descriptors, document], "", cut_hint)


def _facts(description: Description) -> Iterator[str]:
    yield f"**Source:** {SOURCES[description.source]}"
    if description.id:
        yield f"**Id:** {code(description.id)}"
    elif description.only_in_files:
        yield "**Id:** none yet; it is only in the files"
    if description.base:
        yield f"**Class:** {_titled(description, description.base)}"
    for label, names in (("Includes", description.includes), ("Fits the classes", description.classes)):
        if names:
            yield f"**{label}:** {_titled_list(description, names)}"
    for label, titles in (
        ("Members", description.members),
        ("Not found, so their fields are not shown", description.missing),
    ):
        if titles:
            yield f"**{label}:** {name_list(titles, _MAX_NAMES)}"
    if description.profile:
        yield "**Profile:** enabled"
    if description.differs:
        yield f"**Note:** {FILES_DIFFER}"
    for note in description.notes:
        yield f"**Note:** {text(note)}"


def _titled(description: Description, reference: str) -> str:
    if reference in description.titles:
        return f"{name(description.titles[reference])} ({code(reference)})"
    return name(reference)


def _titled_list(description: Description, references: list[str]) -> str:
    return short_list([_titled(description, reference) for reference in references], _MAX_NAMES)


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
    detail = text(descriptor.detail)
    if descriptor.member:
        detail += f", in {name(descriptor.member)}"
    return row(", ".join(map(code, descriptor.paths)), detail)


def _document_block(document: Json) -> str:
    return json_block(document, _DOCUMENT_LENGTH) or "Cut: it is too long. `--format json` has it."
