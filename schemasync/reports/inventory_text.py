"""`list` and `describe`, for a terminal."""

import json
from collections.abc import Iterator, Sequence

from schemasync.planning.inventory import DescribedField, Description, Listing
from schemasync.reports.lines import Line, counted

_MAX_COLUMN = 60
_SHOWN = ("enum", "format", "pattern", "minLength", "maxLength", "minimum", "maximum", "default")


def listing_lines(listing: Listing) -> Iterator[Line]:
    yield from _table([(e.kind + " (ad hoc)" * e.ad_hoc, e.title or "(no title)", e.id) for e in listing.resources])
    yield Line(counted(len(listing.resources), "resource") + ".", "quiet")


def description_lines(description: Description) -> Iterator[Line]:
    yield Line(f'{description.kind} "{description.title}"', "heading")
    facts = [
        ("id", description.id or "none yet: it is only in the files"),
        ("description", description.description),
        ("class", description.base or ""),
        *(("includes", ref) for ref in description.includes),
        *(("fits", ref) for ref in description.classes),
        ("profile", "enabled" * description.profile),
        *(("missing", ref) for ref in description.missing),
    ]
    yield from _table([fact for fact in facts if fact[1]], "  ")
    if description.fields:
        yield from (Line(), Line("Fields", "heading"))
        yield from _table([(field.path, field.type, _facts(field)) for field in description.fields], "  ")
    if description.descriptors:
        yield from (Line(), Line("Descriptors", "heading"))
        yield from _table([(", ".join(item.paths) or "*", item.detail) for item in description.descriptors], "  ")
    if description.mapper:
        yield from map(Line, json.dumps(description.mapper, indent=2, ensure_ascii=False).split("\n"))


def _facts(field: DescribedField) -> str:
    facts = ["required"] * field.required + ["deprecated"] * (field.attributes.get("meta:status") == "deprecated")
    facts += [
        f"{key} {json.dumps(field.attributes[key], ensure_ascii=False)}" for key in _SHOWN if key in field.attributes
    ]
    return ", ".join(facts)


def _table(rows: Sequence[Sequence[str]], indent: str = "") -> Iterator[Line]:
    widths = [min(max(map(len, column)), _MAX_COLUMN) for column in zip(*rows, strict=True)]
    return (Line((indent + "  ".join(map(str.ljust, row, widths))).rstrip()) for row in rows)
