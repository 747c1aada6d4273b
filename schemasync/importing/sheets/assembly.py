"""Putting a spreadsheet's rows together as resources."""

from schemasync.importing.adobe import Adobe
from schemasync.importing.classes import CLASS_TITLES
from schemasync.importing.draft import Draft, Request
from schemasync.importing.sheets import statements
from schemasync.importing.sheets.cells import quoted, read_flag
from schemasync.importing.sheets.custom import Definitions, Home
from schemasync.importing.sheets.entries import Entry, read_entries
from schemasync.importing.sheets.identities import Identities
from schemasync.importing.sheets.inclusions import custom_selection, standard_inclusions
from schemasync.importing.sheets.outlines import Existing, Outline, choose_class, outlines_of
from schemasync.importing.sheets.placing import Placer, is_adobes
from schemasync.importing.sheets.table import Table
from schemasync.model.links import complete_references
from schemasync.model.refs import Ref, fold, included_kind, reference
from schemasync.model.resources import BEHAVIORS, Resource


def assemble(tables: list[Table], request: Request, stem: str) -> Draft:
    """Build what the tables describe. Errors go to the tables' findings, and leave the draft incomplete."""
    assembly = _Assembly(request)
    outlines = outlines_of(read_entries(tables, request.title), tables, stem, assembly.project)
    for outline in outlines:
        assembly.define_fields(outline)
    assembly.definitions.finish()
    for outline in outlines:
        assembly.add_schema(outline, is_alone=len(outlines) == 1)
    assembly.draft.resources |= assembly.definitions.resources
    assembly.add_labels()
    known = assembly.draft.resources | assembly.project.resources
    for ref, resource in assembly.draft.resources.items():
        assembly.draft.resources[ref] = complete_references(resource, known)
    return assembly.draft


class _Assembly:
    def __init__(self, request: Request) -> None:
        self.draft = Draft()
        self.project = Existing(request)
        self._request = request
        self._adobe = Adobe(request.library)
        self._placer = Placer(request.title, self.project, self._adobe)
        self.definitions = Definitions(self.project, self._adobe, self._placer)
        self._identities = Identities(self.project, self.draft)
        self._labelled: list[tuple[Resource, Entry, set[str]]] = []

    def define_fields(self, outline: Outline) -> None:
        choose_class(outline, self._request, self.project, self._adobe)
        self._placer.place(outline)
        self.definitions.add(outline)

    def add_schema(self, outline: Outline, is_alone: bool) -> None:
        """Add a schema's own parts, and the schema itself if it is named or has more to say than its groups do."""
        schema = self._relational(outline) if outline.base is None else self._composed(outline, outline.base)
        self._add_statements(outline, schema)
        takes_standard = any(not entry.is_custom or entry.source == outline.base for entry in outline.entries)
        is_needed = outline.is_named or takes_standard or bool(schema.descriptors)
        if is_needed:
            self.draft.resources[schema.ref] = schema
            self._note_guesses(outline, schema)
        else:
            message = "the rows name no schema and need none, so only field groups were made"
            outline.first_row.table.note(message, "For a schema too, add a column Schema.")
        if is_alone:
            self._extend_standard_groups(schema)
        if outline.base and (is_needed or not outline.is_class_guessed):
            self._fit_groups(outline, outline.base)

    def add_labels(self) -> None:
        """Label a field where it is defined if all of its rows agree, and otherwise in each schema."""
        homes = self.definitions.homes
        labels = {entry: found for _, entry, found in self._labelled}
        labelled_homes = {homes.get(entry) for entry in labels}
        opinions: dict[Home, set[frozenset[str]]] = {}
        for entry, home in homes.items():
            if home in labelled_homes and (entry in labels or entry.row.table.layout == "export"):
                opinions.setdefault(home, set()).add(frozenset(labels.get(entry, ())))
        for schema, entry, found in self._labelled:
            if entry in homes and len(opinions[homes[entry]]) == 1:
                statements.label(self.draft.resources[homes[entry].ref], homes[entry].path, found)
            else:
                statements.label(schema, entry.path, found)

    def _relational(self, outline: Outline) -> Resource:
        schema = self.definitions.resource(outline.ref)
        schema.kind, schema.behavior = "relational", _behavior(outline)
        return schema

    def _composed(self, outline: Outline, base: Ref) -> Resource:
        schema = Resource("schema", self._title_of(outline), base=base)
        for ref, listed in self.definitions.listed[outline].items():
            if ref != base and ref in self.definitions.resources:
                schema.includes[ref] = custom_selection(self.definitions.resources[ref].root, listed)
        schema.includes |= standard_inclusions(outline, self._adobe)
        existing = self.project.resources.get(base)
        if not is_adobes(base) and (existing is None or base in self.definitions.resources):
            self.definitions.resource(base).behavior = existing.behavior if existing else _behavior(outline)
        return schema

    def _title_of(self, outline: Outline) -> str:
        """Keep a title that comes from a file's name apart from a group's, so that commands need no KIND/TITLE."""
        groups = {fold(ref.name) for ref in self.definitions.listed[outline]}
        if not outline.is_named and fold(outline.title) in groups:
            return f"{outline.title} Schema"
        return outline.title

    def _add_statements(self, outline: Outline, schema: Resource) -> None:
        description = outline.stating("schema description").text("schema description") or outline.description
        if description:
            schema.root.attributes["description"] = description
        schema.profile = bool(outline.stating("profile").read("profile", read_flag))
        entries = [entry for entry in outline.entries if entry.path]
        for entry in entries:
            standard = None if entry.is_custom else self._adobe.field(entry.source, entry.path)
            self._identities.add(entry, entry.node or standard, schema)
            statements.add_overrides(entry, standard, schema)
            statements.add_relationships(entry, schema)
        statements.add_keys(entries, schema)
        own_labels = statements.labels_in(outline.stating("schema labels"), "schema labels")
        if own_labels:
            statements.label(schema, (), own_labels)
        for entry, labels in statements.labels_by_entry(entries, own_labels).items():
            self._labelled.append((schema, entry, labels))

    def _note_guesses(self, outline: Outline, schema: Resource) -> None:
        table = outline.first_row.table
        if not outline.is_named and not self.project.titled("schema", schema.title):
            message = f'no schema is named, so it is called "{schema.title}"'
            table.note(message, "To choose, undo this import and add a column Schema.")
        guesses = []
        if outline.is_class_guessed and outline.base:
            message = f'no class is named for "{schema.title}", so {CLASS_TITLES[outline.base]} was guessed'
            table.note(message, "To choose, undo this import and give --class.")
            guesses.append("the class")
        guesses += [f"the namespace {code}" for code in dict.fromkeys(self._identities.guessed.get(schema.ref, ()))]
        if guesses:
            self.draft.comments[schema.ref] = {(): f"guessed: {', '.join(guesses)}"}

    def _extend_standard_groups(self, schema: Resource) -> None:
        """Do as Adobe does: a group that adds fields to a standard one includes that one, in the schema's place."""
        for group, standard in self._placer.extended.items():
            if standard in schema.includes and group in self.definitions.resources:
                included = reference(included_kind("fieldgroup"), standard.name)
                self.definitions.resources[group].includes[included] = schema.includes.pop(standard)

    def _fit_groups(self, outline: Outline, base: Ref) -> None:
        """Say which class a schema's groups are for. A group of the project that fits any class goes on doing so."""
        for ref in self.definitions.listed[outline]:
            group = self.definitions.resources.get(ref)
            existing = self.project.resources.get(self.project.titled("fieldgroup", ref.name) or ref)
            if group and group.kind == "fieldgroup" and (existing is None or existing.classes):
                group.classes = tuple(sorted({*group.classes, base}))


def _behavior(outline: Outline) -> str:
    row = outline.stating("behavior")
    stated = row.text("behavior").casefold()
    if stated in BEHAVIORS:
        return stated
    if stated:
        row.error("behavior", f"{quoted(row.text('behavior'))} is not a behavior", "Write record or time-series.")
    if any(entry.is_of_class and entry.path == ("timestamp",) for entry in outline.entries):
        return "time-series"
    return "record"
