"""Which resource each row's field belongs to: one of Adobe's, or one that the sheet defines."""

from collections.abc import Iterator

from schemasync.errors import UPDATE_LIBRARY, InvalidValueError
from schemasync.importing.adobe import EVERYDAY_NAMES, IF_OWN, Adobe, common_groups_with, common_with
from schemasync.importing.classes import CLASS_TITLES
from schemasync.importing.sheets.cells import quoted
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.field_paths import names_of, parents_of
from schemasync.importing.sheets.outlines import Existing, Outline
from schemasync.model.paths import TENANT
from schemasync.model.refs import Ref, by_id, by_title, fold, is_id, is_standard
from schemasync.xdm.standard_index import PREFIX

#: What a class of the user's own gets from its behavior.
_BEHAVIOR_FIELDS = ("_id", "timestamp", "eventType")


def is_adobes(ref: Ref) -> bool:
    return ref.is_id or ref.name.startswith(PREFIX)


def _standard_named(text: str) -> Ref:
    """Refer to a standard group by its id, or else by `adobe:TITLE`."""
    if is_id(text):
        return by_id(text)
    return Ref(PREFIX + text.removeprefix(PREFIX), "fieldgroup")


def _question_custom_mark(entry: Entry) -> None:
    """Report a row that is marked as custom but lacks the tenant key that other rows have."""
    if common_with(entry.path[0]):
        message = f"the row is marked as custom, but {entry.path[0]} is a standard field"
        entry.row.error("path", message, "Mark it as standard, or put _tenant into its path.")
    else:
        entry.row.note("the custom field has no tenant key, so it was put under _tenant", "Check its path.")


def _is_surely_standard(entry: Entry) -> bool:
    """Tell whether a path is one that nobody would choose for a field of their own."""
    if len(entry.path) < 2 or not common_with(entry.path[0]):
        return False
    return entry.path[0].lower() not in EVERYDAY_NAMES or len(entry.path) > 2


class Placer:
    """Gives entries their source, and spells their paths as that source does."""

    def __init__(self, title: str | None, project: Existing, adobe: Adobe) -> None:
        self._title = title
        self._project = project
        self._adobe = adobe
        self._groups: dict[str, Ref] = {}
        #: The groups that the custom rows of the current schema name.
        self._own_titles: set[str] = set()
        #: The sheet's groups that add fields to a standard one, each with that one.
        self.extended: dict[Ref, Ref] = {}

    def place(self, outline: Outline) -> None:
        """Set `is_custom` and `source` of a schema's entries. A row that only describes a field gets no source."""
        base = outline.base
        if base is None:
            for entry in outline.entries:
                entry.source, entry.is_custom = outline.ref, bool(entry.path)
            return
        self._sort_custom_from_standard(outline, base)
        standard = [entry for entry in outline.entries if not entry.is_custom]
        parents = parents_of(names_of(entry.path) for entry in outline.entries) if standard else set()
        used: dict[Ref, None] = {}
        self._own_titles = {entry.group for entry in outline.entries if entry.is_custom}
        # A row that names no group takes one that other rows name, if it can.
        for entry in sorted(standard, key=lambda entry: not entry.group):
            try:
                self._place_standard(entry, base, used)
            except InvalidValueError as error:
                if names_of(entry.path) not in parents:
                    entry.row.error("path", error.message, error.hint)
        self._place_custom(outline, base, used)

    def group_titled(self, title: str) -> Ref:
        """Return the sheet's group with this title, in the spelling of the first row that has it."""
        if title not in self._groups:
            first = by_title("fieldgroup", " ".join(title.split()))
            self._groups[title] = self._groups.setdefault(fold(title), first)
        return self._groups[title]

    def _sort_custom_from_standard(self, outline: Outline, base: Ref) -> None:
        uses_tenant = any(TENANT in entry.path for entry in outline.entries)
        uses_standard = any(map(_is_surely_standard, outline.entries))
        for entry in outline.entries:
            if entry.is_custom is not None and entry.row.table.layout == "export":
                continue
            if TENANT in entry.path or not entry.path:
                entry.is_custom = bool(entry.path)
                continue
            if entry.is_custom and uses_tenant:
                _question_custom_mark(entry)
            elif entry.is_custom is None:
                is_vague = entry.row.table.layout == "export" and not entry.row.filled("type")
                entry.is_custom = not (uses_tenant or is_vague or self._looks_standard(entry, base, uses_standard))
                if entry.is_custom:
                    message = "the path has no tenant key, so it was taken for a custom field and put under _tenant"
                    entry.row.note(message, "If it is Adobe's, name its standard field group.")
            if entry.is_custom:
                entry.path = (TENANT, *entry.path)

    def _looks_standard(self, entry: Entry, base: Ref, uses_standard: bool) -> bool:
        """Judge a row of a sheet that marks custom fields neither by a tenant key nor in a column."""
        path, group = entry.path, entry.group
        if entry.is_of_class or is_standard(entry.row.text("field group id")) or group.startswith(PREFIX):
            return True
        if self._class_has(base, path[0]):
            return True
        common = common_groups_with(path[0])
        if group:
            named = self._adobe.titled(group, "fieldgroup")
            return any(self._adobe.spelled(ref, path) for ref in named if ref in common or self._adobe.get(ref))
        is_plain = len(path) == 1 and path[0] != "identityMap" and entry.row.text("type").casefold() != "object"
        if is_plain or (path[0].lower() in EVERYDAY_NAMES and not uses_standard):
            return False
        if not any(self._adobe.spelled(ref, path) for ref in common if common[ref].base in (None, base)):
            return False
        hint = "If it is your own, start the paths of all your own fields with _tenant."
        entry.row.note("the path is a common standard one, so it was taken for Adobe's field", hint)
        return True

    def _class_has(self, base: Ref, name: str) -> bool:
        known = self._adobe.get(base)
        if known:
            return self._adobe.spelled(base, (name,)) is not None
        if base in CLASS_TITLES:
            return any(common.ref == base for common in common_with(name))
        own = self._project.resources.get(base)
        if own and own.behavior == "time-series":
            return name in _BEHAVIOR_FIELDS
        return name == "_id"

    def _place_standard(self, entry: Entry, base: Ref, used: dict[Ref, None]) -> None:
        row, path = entry.row, entry.path
        if row.table.layout == "export" and not row.filled("type") and not entry.group:
            return
        if entry.is_of_class or (path and not row.filled("group kind") and self._class_has(base, path[0])):
            entry.source = base
        elif row.filled("group kind"):
            entry.source = _standard_named(row.text("field group id") or entry.group)
            return
        else:
            entry.source = self._standard_group(entry, base, used)
            used[entry.source] = None
        if not path or row.table.layout == "export":
            return
        spelled = self._adobe.spelled(entry.source, path)
        if spelled is None and row.table.layout != "aepp":
            source, entry.source = entry.source, None
            raise self._adobe.missing_field(source, path)
        if spelled is None:
            row.note("Adobe's library does not have this field, which may be newer", f"Run {UPDATE_LIBRARY}.")
        entry.path = spelled or path
        if self._adobe.library is None and entry.source != base:
            message = "the standard field could not be checked, because there is no copy of Adobe's library"
            row.note(message, f"Run {UPDATE_LIBRARY}. `schemasync plan` checks it too.")

    def _standard_group(self, entry: Entry, base: Ref, used: dict[Ref, None]) -> Ref:
        """Take the standard group that the row names, or else find one that has its field."""
        named = entry.row.filled("field group id") or entry.group
        found = self._named_group(named, entry, base) if named else None
        if found:
            return found
        if not entry.path:
            message = f"the row takes all of a standard field group, but {quoted(named)} is not one"
            raise InvalidValueError(message, "Name the group as `schemasync list --standard` does.")
        found = self._adobe.group_with(entry.path, base, used)
        if named:
            message = f'this standard field comes from "{self._adobe.title(found)}", and not from {quoted(named)}'
            entry.row.note(message, IF_OWN)
        return found

    def _named_group(self, named: str, entry: Entry, base: Ref) -> Ref | None:
        adobe, path = self._adobe, entry.path
        if is_id(named) and not is_standard(named):
            raise InvalidValueError(f"{named} is not the id of a standard group", "Name a custom group by its title.")
        namesakes = adobe.titled(named, "fieldgroup")
        namesakes = adobe.fitting(namesakes, base) or namesakes
        for ref in namesakes:
            if not path or adobe.has(ref, path):
                return ref
        # People put common standard fields under any heading, so for those a mere title counts for less than the path.
        is_binding = not path or not common_with(path[0]) or is_id(named) or named.startswith(PREFIX)
        if not is_binding and not entry.row.filled("origin"):
            return None
        if namesakes:
            return namesakes[0]
        if adobe.library is None and (not path or named not in self._own_titles):
            return _standard_named(named)
        return None

    def _place_custom(self, outline: Outline, base: Ref, used: dict[Ref, None]) -> None:
        standard_titles = {fold(self._adobe.title(ref)): ref for ref in used}
        unnamed = []
        for entry in outline.entries:
            if not entry.is_custom:
                continue
            if entry.path[0] != TENANT and entry.row.table.layout != "export":
                self._spell_standard_parents(entry, base, used)
            if entry.is_of_class and not is_adobes(base):
                entry.source = base
            elif entry.is_of_class:
                message = f"the standard class {self._adobe.title(base)} cannot have a custom field"
                entry.row.error("field group", message, "Name a field group, or a class of your own with --class.")
            elif entry.group:
                entry.source = self._custom_group(entry, standard_titles)
            else:
                unnamed.append(entry)
        if unnamed:
            group = self.group_titled(self._title or self._default_title(outline, unnamed))
            for entry in unnamed:
                entry.source = group

    def _custom_group(self, entry: Entry, standard_titles: dict[str, Ref]) -> Ref | None:
        title = entry.group
        if entry.row.table.layout == "export":
            return self.group_titled(title)
        standard = standard_titles.get(fold(title)) if standard_titles else None
        if standard is None and (entry.path[0] != TENANT or is_id(title) or title.startswith(PREFIX)):
            standard = next(iter(self._adobe.titled(title, "fieldgroup")), None)
        if standard is None or self._project.titled("fieldgroup", title):
            return self.group_titled(title.removeprefix(PREFIX))
        group = self.group_titled(f"{self._adobe.title(standard)} Extension")
        self.extended[group] = standard
        message = f'a standard group cannot take a custom field, so it is in the new group "{group}"'
        entry.row.note(message, "For another title, name it in the sheet.")
        return group

    def _spell_standard_parents(self, entry: Entry, base: Ref, used: dict[Ref, None]) -> None:
        """Spell the standard objects above a custom field as Adobe does, so that an array stays one."""
        depth = entry.path.index(TENANT)
        parents = entry.path[:depth]
        for ref in self._likely_holders(parents[0], base, used):
            spelled = self._adobe.spelled(ref, parents)
            if spelled:
                entry.path = self._adobe.entered(ref, spelled) + entry.path[depth:]
                return

    def _likely_holders(self, name: str, base: Ref, used: dict[Ref, None]) -> Iterator[Ref]:
        yield from filter(self._adobe.get, [base, *used])
        yield from (common.ref for common in common_with(name))

    def _default_title(self, outline: Outline, entries: list[Entry]) -> str:
        title = outline.title.removesuffix("Fields").strip() + " Fields"
        earlier = None if self._project.titled("fieldgroup", title) else self._project.holding("fieldgroup", entries)
        if earlier:
            title = earlier.title
        for entry in entries:
            message = f'no field group is named, so the field is in "{title.strip()}"'
            entry.row.note(message, "To choose, undo this import and give --title.")
        return title
