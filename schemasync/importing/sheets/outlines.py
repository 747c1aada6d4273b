"""The schemas of a spreadsheet: which rows each has, its title and its class."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from schemasync.errors import UPDATE_LIBRARY, ConfigError, InvalidValueError
from schemasync.importing.adobe import EVERYDAY_NAMES, Adobe, common_with
from schemasync.importing.classes import CLASS_TITLES, EVENT, PROFILE
from schemasync.importing.draft import Request
from schemasync.importing.sheets.cells import quoted
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.field_paths import names_of
from schemasync.importing.sheets.table import Row, Table
from schemasync.model.paths import TENANT, FieldPath
from schemasync.model.refs import Kind, Ref, by_id, by_title, fold, is_id, is_standard
from schemasync.model.resources import Resource
from schemasync.xdm.standard_index import PREFIX


@dataclass(eq=False)
class Outline:
    """The rows of one schema. Rows that name no schema get one only if they need it."""

    title: str
    is_named: bool
    entries: list[Entry] = field(default_factory=list)
    description: str = ""
    #: The class as Adobe's template names it, outside the rows of fields.
    class_text: str = ""
    #: None for a relational schema.
    base: Ref | None = None
    is_class_guessed: bool = False

    @property
    def ref(self) -> Ref:
        return by_title("schema", self.title)

    @property
    def first_row(self) -> Row:
        return self.entries[0].row

    def stating(self, meaning: str) -> Row:
        """Find the row that fills a column about the whole schema, and report rows that say otherwise."""
        if meaning not in self._meanings:
            return self.first_row
        rows = [entry.row for entry in self.entries if meaning in entry.row.values] or [self.first_row]
        stated = rows[0].text(meaning)
        for row in rows[1:]:
            if row.text(meaning) != stated and fold(row.text(meaning)) != fold(stated):
                message = f"the schema's {meaning} is {quoted(stated)} in {rows[0].seen_from(row)}"
                row.error(meaning, message, "Write the same in all rows of a schema.")
        return rows[0]

    @cached_property
    def _meanings(self) -> set[str]:
        return set().union(*(table.columns for table in {entry.row.table for entry in self.entries}))


class Existing:
    """What the project has already, for a sheet's next version to find."""

    def __init__(self, request: Request) -> None:
        self.resources = dict(request.existing)
        self._by_folded = {Ref(fold(ref.name), ref.kind): ref for ref in self.resources}

    def titled(self, kind: Kind, title: str) -> Ref | None:
        return self._by_folded.get(Ref(fold(title), kind))

    def holding(self, kind: Kind, entries: Iterable[Entry]) -> Resource | None:
        """Find the schema or field group that an earlier version of these rows became, whatever the file was called."""
        listed = {_tenant_path(entry.path) for entry in entries}
        scores = {}
        for ref, resource in self.resources.items():
            if resource.kind == kind:
                own = self._leaves(resource)
                shared = len(own & listed)
                if 2 * shared > len(own) and 3 * shared >= len(listed):
                    scores[ref] = shared
        best = [ref for ref, score in scores.items() if score == max(scores.values())]
        return self.resources[best[0]] if len(best) == 1 else None

    def _leaves(self, resource: Resource) -> set[FieldPath]:
        leaves = {_tenant_path(path) for path, node in resource.root.walk() if not node.children}
        for ref, only in resource.includes.items():
            leaves.update(map(_tenant_path, only))
            if ref in self.resources and not only and resource.is_schema:
                leaves |= self._leaves(self.resources[ref])
        return leaves


def _tenant_path(path: FieldPath) -> FieldPath:
    """Reduce a path to what stays the same however a sheet writes it."""
    return tuple(name for name in names_of(path) if name != TENANT)


def outlines_of(entries: list[Entry], tables: list[Table], stem: str, project: Existing) -> list[Outline]:
    """Sort the entries by schema. One that no cell names is called after the file, or after its sheet among several."""
    by_title: dict[str, Outline] = {}
    unnamed = {
        table: _unnamed_outline(table, stem if len(tables) == 1 else table.sheet.name or stem) for table in tables
    }
    by_cell: dict[str, Outline] = {}
    for entry in entries:
        title = entry.row.text("schema")
        if title and title not in by_cell:
            by_cell[title] = by_title.setdefault(fold(title), Outline(" ".join(title.split()), is_named=True))
        by_cell.get(title, unnamed[entry.row.table]).entries.append(entry)
    for outline in unnamed.values():
        if not outline.entries:
            continue
        if not outline.is_named and not project.titled("schema", outline.title):
            _follow_earlier_version(outline, project)
        namesake = by_title.setdefault(fold(outline.title), outline)
        if namesake is not outline:
            namesake.entries += outline.entries
    return list(by_title.values())


def _unnamed_outline(table: Table, name: str) -> Outline:
    for row in table.rows:
        class_id, _, rest = row.text("class and schema").partition("~")
        title, _, description = rest.partition("~")
        if is_id(class_id) and title.strip():
            return Outline(title.strip(), True, description=description.strip(), class_text=class_id.strip())
    words = re.split(r"[\s_-]+", name.strip())
    title = " ".join(word[:1].upper() + word[1:] for word in words).strip()
    return Outline(title or "Imported", is_named=False)


def _follow_earlier_version(outline: Outline, project: Existing) -> None:
    earlier = project.holding("schema", outline.entries)
    if earlier:
        outline.title, outline.is_named = earlier.title, True
        message = f'no schema is named, and these are mostly the fields of "{earlier.title}", so they were taken for it'
        outline.first_row.table.note(message, "For a schema of their own, add a column Schema.")


def choose_class(outline: Outline, request: Request, project: Existing, adobe: Adobe) -> None:
    """Take a schema's class from the sheet, from --class or from the project, or else guess it from the fields."""
    kind = outline.stating("schema kind")
    if kind.text("schema kind").casefold() == "relational":
        return
    has_own_class = _lists_own_class(outline)
    row = outline.stating("class")
    stated = outline.stating("class id").text("class id") or row.filled("class") or outline.class_text
    existing = project.resources.get(project.titled("schema", outline.title) or outline.ref)
    if stated:
        is_own = row.table.layout == "export" and not row.filled("class id")
        outline.base = _stated_class(stated, row, is_own, has_own_class, project, adobe)
        if request.class_name:
            row.table.note("the sheet names the class, so --class was not used", "To change it, edit the sheet.")
    elif request.class_name:
        try:
            outline.base = _class_named(request.class_name.strip(), has_own_class, project, adobe)
        except InvalidValueError as error:
            raise ConfigError(f"--class: {error}") from None
    elif existing and existing.base:
        outline.base = (adobe.titled(existing.base.name, "class") or [existing.base])[0]
        if existing.base in project.resources:
            outline.base = existing.base
    else:
        outline.base = _guess_class(outline, has_own_class, adobe)


def _lists_own_class(outline: Outline) -> bool:
    """Tell whether the class has custom fields, or, as aepp shows it, none but its behavior's."""
    listed = [entry for entry in outline.entries if entry.is_of_class]
    if any(TENANT in entry.path for entry in listed):
        return True
    return bool(listed) and all(entry.row.text("origin") == "class behavior" for entry in listed)


def _stated_class(text: str, row: Row, is_own: bool, has_fields: bool, project: Existing, adobe: Adobe) -> Ref:
    if is_own and not is_id(text):
        return project.titled("class", text) or by_title("class", text)
    try:
        return _class_named(text, has_fields, project, adobe)
    except InvalidValueError as error:
        row.error("class", error.message, error.hint)
        return PROFILE


def _class_named(text: str, has_fields: bool, project: Existing, adobe: Adobe) -> Ref:
    """Find a class by its title or id. One that nobody has is new, if the sheet lists its fields."""
    if is_id(text) and not is_standard(text):
        raise InvalidValueError(f"{text} is one tenant's id", "Name the class by its title, and define it or pull it.")
    found = project.titled("class", text) or next(iter(adobe.titled(text, "class")), None)
    if found:
        return found
    if text.startswith(PREFIX) and adobe.library is None:
        return Ref(PREFIX + text.removeprefix(PREFIX).strip(), "class")
    if has_fields and not text.startswith(PREFIX):
        return by_title("class", text)
    hint = "Name a class of the project, or a standard one such as adobe:XDM Individual Profile."
    raise InvalidValueError(f"there is no class {quoted(text)}", hint)


def _guess_class(outline: Outline, has_own_class: bool, adobe: Adobe) -> Ref:
    listed = [entry for entry in outline.entries if entry.is_of_class and entry.path]
    if has_own_class:
        return by_title("class", f"{outline.title} Class")
    if listed:
        return _class_with({entry.path[0] for entry in listed}, listed[0].row, adobe)
    outline.is_class_guessed = True
    uses_tenant = any(TENANT in entry.path for entry in outline.entries)
    first_rows: dict[Ref, Row] = {}
    for entry in outline.entries:
        base = _class_suggested_by(entry, uses_tenant, adobe)
        if base:
            first_rows.setdefault(base, entry.row)
    if len(first_rows) > 1:
        event, profile = first_rows[EVENT], first_rows[PROFILE]
        message = f"this field is an event's, but the one in {profile.seen_from(event)} is a profile's"
        event.error("path", message, "Say which schema each row is for in a column Schema, or give --class.")
    return next(iter(first_rows), PROFILE)


def _class_suggested_by(entry: Entry, uses_tenant: bool, adobe: Adobe) -> Ref | None:
    if entry.is_custom or TENANT in entry.path:
        return None
    named = entry.row.filled("field group id") or entry.group
    groups = adobe.titled(named, "fieldgroup") if named else []
    # In a sheet without tenant keys, a plain name such as `channel` is likelier the user's than Adobe's.
    is_plain = len(entry.path) == 1 and entry.path[0].lower() != "eventtype"
    if entry.path and entry.path[0].lower() in EVERYDAY_NAMES:
        is_plain = len(entry.path) < 3
    if entry.is_custom is None and not uses_tenant and not groups and (is_plain or named):
        return None
    bases = {common.base for common in common_with(entry.path[0])} if entry.path else set()
    if not bases:
        bases = {base for base in CLASS_TITLES if groups and adobe.fitting(groups, base)}
    return bases.pop() if len(bases) == 1 else None


def _class_with(names: set[str], row: Row, adobe: Adobe) -> Ref:
    """Find the standard class that has these top-level fields, since aepp does not name it."""
    counts = Counter(common.ref for name in names for common in common_with(name))
    for ref in CLASS_TITLES:
        if counts[ref] == len(names):
            return ref
    matches = []
    for found in adobe.library.entries().values() if adobe.library else ():
        resource = adobe.get(by_id(found.id)) if found.kind == "class" else None
        if resource and resource.root.children.keys() == names:
            matches.append(by_id(found.id))
    if len(matches) == 1:
        return matches[0]
    hint = "Name it with --class." if adobe.library else f"Name it with --class, or run {UPDATE_LIBRARY}."
    row.error("field group", "it cannot be told which standard class has these fields", hint)
    return PROFILE
