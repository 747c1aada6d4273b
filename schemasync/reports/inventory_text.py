"""`list` and `describe`, for a terminal."""

import json
from collections.abc import Iterator, Sequence

from schemasync.reports.lines import Line, counted
from schemasync.workflows.describe import DescribedField, Description
from schemasync.workflows.list_ import Listing

_MAX_COLUMN = 60
_CONSTRAINTS = ("enum", "format", "pattern", "minLength", "maxLength", "minimum", "maximum", "default")


def listing_lines(listing: Listing) -> Iterator[Line]:
    rows = []
    for entry in listing.resources:
        kind = f"{entry.kind} (ad hoc)" if entry.ad_hoc else entry.kind
        rows.append((kind, entry.title or "(no title)", entry.id))
    yield from _table(rows)
    yield Line(counted(len(listing.resources), "resource") + ".", "quiet")


def description_lines(description: Description) -> Iterator[Line]:
    yield Line(f'{description.kind} "{description.title}"', "heading")
    yield from _table(_facts(description), "  ")
    if description.fields:
        yield Line()
        yield Line("Fields", "heading")
        yield from _table([(field.path, field.type, _constraints(field)) for field in description.fields], "  ")
    if description.descriptors:
        yield Line()
        yield Line("Descriptors", "heading")
        yield from _table([(", ".join(item.paths) or "*", item.detail) for item in description.descriptors], "  ")
    if description.document:
        yield from map(Line, json.dumps(description.document, indent=2, ensure_ascii=False).split("\n"))


def _facts(description: Description) -> list[tuple[str, str]]:
    facts = [("id", description.id or "none yet: it is only in the files")]
    if description.description:
        facts.append(("description", description.description))
    if description.base:
        facts.append(("class", description.base))
    facts += [("includes", ref) for ref in description.includes]
    facts += [("fits", ref) for ref in description.classes]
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
