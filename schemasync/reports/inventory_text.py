"""`list` and `describe`, for a terminal."""

import json
from collections.abc import Iterator, Sequence

from schemasync.reports.lines import Line, counted
from schemasync.workflows.description import DescribedDescriptor, DescribedField, Description
from schemasync.workflows.list_ import Entry, Listing

SOURCES = {"sandbox": "the sandbox", "files": "the files", "library": "Adobe's library, offline"}
FILES_DIFFER = "The files differ from this live version. `--files` describes theirs, and `plan` shows the changes."

_MAX_COLUMN = 60
_MAX_MATCHES = 5
_CONSTRAINTS = ("enum", "format", "pattern", "minLength", "maxLength", "minimum", "maximum", "default")


def listing_lines(listing: Listing) -> Iterator[Line]:
    rows = _table([_cells(entry) for entry in listing.resources])
    for entry, row in zip(listing.resources, rows, strict=True):
        yield row
        for detail in (*entry.reasons, *entry.matches[:_MAX_MATCHES]):
            yield Line(f"    {detail}", "quiet")
        if len(entry.matches) > _MAX_MATCHES:
            yield Line(f"    and {len(entry.matches) - _MAX_MATCHES} more", "quiet")
    total = counted(len(listing.resources), "resource")
    if listing.source == "library":
        total += f", from {SOURCES['library']}"
    yield Line(f"{total}.", "quiet")
    yield from _notes(listing.notes)


def _cells(entry: Entry) -> list[str]:
    kind = entry.kind
    if entry.ad_hoc:
        kind += " (ad hoc)"
    if entry.deprecated:
        kind += " (deprecated)"
    cells = [kind, entry.title or "(no title)", entry.id]
    if entry.usage:
        cells.insert(2, entry.usage)
    return cells


def _notes(notes: Sequence[str]) -> Iterator[Line]:
    return (Line(f"note: {note}", "warning") for note in notes)


def description_lines(description: Description) -> Iterator[Line]:
    kind = "Profile union of class" if description.members else description.kind
    yield Line(f'{kind} "{description.title}"', "heading")
    yield from _table(_facts(description), "  ")
    if description.fields:
        yield Line()
        yield Line("Fields", "heading")
        yield from _table([(field.path, field.type, _constraints(field)) for field in description.fields], "  ")
    if description.descriptors:
        yield Line()
        yield Line("Descriptors", "heading")
        yield from _table([_descriptor_cells(item) for item in description.descriptors], "  ")
    if description.document:
        yield from map(Line, json.dumps(description.document, indent=2, ensure_ascii=False).split("\n"))
    if description.differs:
        yield from _notes([FILES_DIFFER])
    yield from _notes(description.notes)


def titled(description: Description, name: str) -> str:
    """Put a standard resource's title beside its id."""
    if name in description.titles:
        return f"{description.titles[name]} ({name})"
    return name


def _descriptor_cells(descriptor: DescribedDescriptor) -> tuple[str, str, str]:
    return ", ".join(descriptor.paths) or "*", descriptor.detail, descriptor.member or ""


def _facts(description: Description) -> list[tuple[str, str]]:
    facts = [("source", SOURCES[description.source])]
    if description.id:
        facts.append(("id", description.id))
    elif description.only_in_files:
        facts.append(("id", "none yet: it is only in the files"))
    if description.description:
        facts.append(("description", description.description))
    if description.base:
        facts.append(("class", titled(description, description.base)))
    facts += [("includes", titled(description, ref)) for ref in description.includes]
    facts += [("fits", titled(description, ref)) for ref in description.classes]
    facts += [("member", title) for title in description.members]
    if description.profile:
        facts.append(("profile", "enabled"))
    facts += [("missing", ref) for ref in description.missing]
    return facts


def _constraints(field: DescribedField) -> str:
    constraints = []
    if field.required:
        constraints.append("required")
    if field.attributes.get("meta:status") == "deprecated":
        constraints.append("deprecated")
    for key in _CONSTRAINTS:
        if key in field.attributes:
            constraints.append(f"{key} {json.dumps(field.attributes[key], ensure_ascii=False)}")
    return ", ".join(constraints)


def _table(rows: Sequence[Sequence[str]], indent: str = "") -> Iterator[Line]:
    widths = [min(max(map(len, column)), _MAX_COLUMN) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        yield Line((indent + "  ".join(cells)).rstrip())
