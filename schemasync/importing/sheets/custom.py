"""The field groups, classes, data types and relational fields that a spreadsheet defines."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from schemasync.errors import InvalidValueError
from schemasync.importing import exported
from schemasync.importing.adobe import Adobe
from schemasync.importing.sheets.aepp import name_data_types
from schemasync.importing.sheets.cells import quoted
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.field_paths import check_names, parents_of
from schemasync.importing.sheets.outlines import Existing, Outline
from schemasync.importing.sheets.placing import Placer, is_adobes
from schemasync.importing.sheets.row_fields import is_required, read_field
from schemasync.importing.sheets.table import AGREE, Row
from schemasync.importing.sheets.trees import Tree, held_by, mark_containers, shape_of
from schemasync.model.fields import Field
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, FieldPath, dotted
from schemasync.model.refs import Ref, by_id, by_title, is_id, is_standard
from schemasync.model.resources import Resource
from schemasync.xdm.standard_index import PREFIX

#: The attribute that each word of our export's `Set by schema` stands for.
_OVERRIDDEN = {"suggestions": "meta:enum", "deprecated": "meta:status"}


class Home(NamedTuple):
    """Where a field is defined."""

    ref: Ref
    path: FieldPath


def set_by_schema(row: Row) -> list[str]:
    return [word.casefold() for word in row.read("set by schema", exported.read_list) or ()]


class Definitions:
    """Gathers the custom fields of all schemas, since several may share a group or a data type."""

    def __init__(self, project: Existing, adobe: Adobe, placer: Placer) -> None:
        self._project = project
        self._adobe = adobe
        self._placer = placer
        self.resources: dict[Ref, Resource] = {}
        self.homes: dict[Entry, Home] = {}
        #: For each schema, the paths that it lists from each group.
        self.listed: dict[Outline, dict[Ref, set[FieldPath]]] = {}
        self._trees: dict[Ref, Tree] = {}
        self._shared: list[tuple[Home, Field, Row]] = []
        self._required: dict[Home, tuple[bool, Row]] = {}
        self._data_types_with_rows: dict[Ref, Row] = {}

    def resource(self, ref: Ref) -> Resource:
        if ref not in self.resources:
            self.resources[ref] = Resource(ref.kind, ref.name)
            self._trees[ref] = Tree(self.resources[ref].root)
        return self.resources[ref]

    def add(self, outline: Outline) -> None:
        entries = [entry for entry in outline.entries if entry.is_custom and entry.source]
        name_data_types(entries, self._adobe)
        for entry in entries:
            entry.node = self._read_node(entry)
        mark_containers([entry for entry in outline.entries if entry.path])
        parents = parents_of(entry.path for entry in entries)
        _question_empty_objects(entries, parents)
        listed = self.listed.setdefault(outline, {})
        uses = self._data_type_uses(entries)
        # Groups that disagree about a field each hold a sound tree, so only the schema's shows it.
        resulting = Tree(Field("object"))
        for entry in entries:
            node = entry.node or self._untyped_parent(entry, parents)
            if node is None or entry.source is None:
                continue
            if entry.row.table.layout != "export" and not resulting.add(entry.path, shape_of(node), entry.row):
                continue
            sources = [entry.source]
            others = self._other_sources(entry, outline)
            if entry.path not in parents:
                sources += others
            for source in sources:
                listed.setdefault(source, set()).add(entry.path)
                self._define(entry, _home(source, entry.path, uses), node, bool(others) or entry.path == (TENANT,))

    def finish(self) -> None:
        """Add the fields that several groups share, and report what no row completed."""
        for home, node, row in self._shared:
            known = self.resources[home.ref].root.find(home.path)
            if known is None or (known.type == node.type and not known.attributes and known.children):
                self._trees[home.ref].add(home.path, node, row)
        for ref, resource in self.resources.items():
            for path, node in resource.root.walk():
                if node.type == "array" and not node.children:
                    message = f"the array {dotted(path)} does not say what it holds"
                    self._trees[ref].row_of(path).error("type", message, "Write a type such as `array of string`.")
            if resource.root.children.get(TENANT, resource.root).children == {}:
                resource.root.children.pop(TENANT, None)
        for ref, row in self._data_types_with_rows.items():
            if ref not in self.resources and ref not in self._project.resources:
                hint = "List its fields in rows below, define it in the project, or write adobe:TITLE for Adobe's."
                row.error("data type", f"there is no data type {quoted(ref.name)}", hint)
        self._hand_attributes_to_data_types()

    def _read_node(self, entry: Entry) -> Field | None:
        row = entry.row
        node = read_field(row, self._project.resources, entry.arrays)
        if node is None:
            return None
        node.required = is_required(row) and entry.path[-1] not in CONTAINED
        if entry.path[-1] == TENANT and row.table.layout != "export":
            node.attributes.clear()
        for word in set_by_schema(row):
            node.attributes.pop(_OVERRIDDEN.get(word, word), None)
            node.required &= word != "required"
        if row.filled("data type"):
            self._use_data_type(row, node)
        return node

    def _use_data_type(self, row: Row, node: Field) -> None:
        ref = row.read("data type", self._data_type_named, row)
        _, held = held_by(node)
        if ref is None:
            return
        known = self._adobe.get(ref) or self._project.resources.get(ref)
        if known and known.root.type == node.type == "array":
            held = node
        elif held.type != "object" and row.table.layout != "export":
            row.error("data type", f"a field of type {node.label} cannot use a data type", "Make its type object.")
        elif held.type != "object" and not is_adobes(ref):
            return
        held.type, held.ref, held.children = "ref", ref, {}
        if not is_adobes(ref):
            self._data_types_with_rows.setdefault(ref, row)

    def _data_type_named(self, text: str, row: Row) -> Ref:
        text = row.filled("data type id") or text
        if is_id(text) and not is_standard(text):
            raise InvalidValueError(f"{text} is one tenant's id", "Name the data type by its title.")
        if is_id(text):
            return by_id(text)
        if text.startswith(PREFIX):
            return Ref(text, "datatype")
        return self._project.titled("datatype", text) or by_title("datatype", text)

    def _data_type_uses(self, entries: list[Entry]) -> dict[Home, Ref]:
        """Index the places in a schema where a group uses a data type."""
        uses = {}
        for entry in entries:
            if entry.node and entry.source:
                marks, held = held_by(entry.node)
                if held.ref:
                    uses[Home(entry.source, entry.path + marks)] = held.ref
        return uses

    def _untyped_parent(self, entry: Entry, parents: set[FieldPath]) -> Field | None:
        """Make the object or array that the rows below a row without a type imply."""
        row = entry.row
        if row.has_errors:
            return None
        if entry.path not in parents and entry.path[-1] != TENANT:
            row.error(
                "type",
                f"the custom field {dotted(entry.path)} has no type",
                "Write one, such as string. If the row is a heading, delete it.",
            )
            return None
        row.values["type"] = "object"
        if (*entry.path, ITEMS) in parents:
            row.values["type"] = "array"
        return self._read_node(entry)

    def _other_sources(self, entry: Entry, outline: Outline) -> list[Ref]:
        sources = []
        for name in entry.row.read("other groups", exported.read_list) or ():
            if outline.base and name == outline.base.name:
                sources.append(outline.base)
            elif not is_id(name):
                sources.append(self._placer.group_titled(name))
        return [source for source in sources if not is_adobes(source)]

    def _define(self, entry: Entry, home: Home, node: Field, is_shared: bool) -> None:
        row = entry.row
        if is_adobes(home.ref):
            if row.table.layout not in ("export", "aepp"):
                row.note("the field is inside a standard data type, which decides what it is like", "Check its path.")
            return
        row.read("path", lambda _: check_names(home.path))
        self.resource(home.ref)
        if not home.path:
            # The row of an array's items repeats what their data type says.
            return
        self.homes.setdefault(entry, home)
        if is_shared:
            # Such a row shows what its groups say together, so a row about one of them alone counts for more.
            self._shared.append((home, node, row))
            return
        self._trees[home.ref].add(home.path, node, row)
        if row.filled("required") and row.table.layout != "export":
            required, first = self._required.setdefault(home, (node.required, row))
            if required != node.required:
                message = f"{first.seen_from(row)} says the opposite about {dotted(entry.path)}"
                row.error("required", message, AGREE)
        if node.required and row.table.layout == "template" and not row.has_errors:
            self._require_parents(home)

    def _require_parents(self, home: Home) -> None:
        """Do as Adobe does with its template, where a required field makes all of its parents required."""
        node = self.resources[home.ref].root
        for name in home.path[:-1]:
            node = node.children[name]
            node.required = name not in CONTAINED

    def _hand_attributes_to_data_types(self) -> None:
        """Keep a description that all uses of a data type share in the data type, where the export found it."""
        uses: dict[Ref, list[Field]] = {}
        for resource in self.resources.values():
            for _, node in resource.root.walk():
                if node.ref:
                    uses.setdefault(node.ref, []).append(node)
        for ref, nodes in uses.items():
            known = self._adobe.get(ref) or self._project.resources.get(ref)
            inherited = known.root.attributes if known else {}
            descriptions = Counter(node.attributes.get("description") for node in nodes)
            if known is None and ref in self.resources and len(descriptions) == 1 and None not in descriptions:
                inherited = {"description": nodes[0].attributes["description"]}
            if ref in self.resources:
                self.resources[ref].root = replace(self.resources[ref].root, attributes=dict(inherited))
            for node in nodes:
                node.attributes = {key: value for key, value in node.attributes.items() if inherited.get(key) != value}


def _question_empty_objects(entries: list[Entry], parents: set[FieldPath]) -> None:
    """Report objects without fields. If no path is nested, the rows below one may be meant as its fields."""
    is_flat = parents <= {(TENANT,)}
    for entry in entries:
        if entry.node is None or entry.row.table.layout != "home-made" or entry.path[-1] == TENANT:
            continue
        _, held = held_by(entry.node)
        if held.type != "object" or held.children or entry.path in parents:
            continue
        hint = f"Give each of its fields a full path, such as {entry.row.text('path')}.name."
        if is_flat and entry is not entries[-1]:
            message = "this object has no fields, and it cannot be told whether the rows below are meant as them"
            entry.row.error("path", message, f"{hint} If it has none yet, delete the row.")
        else:
            entry.row.note(
                "the object has no fields, so it can hold no data", "Add rows whose paths start with its own."
            )


def _home(source: Ref, path: FieldPath, uses: dict[Home, Ref]) -> Home:
    """Find the innermost data type that a field is in. A field in none is its group's."""
    if uses:
        for depth in range(len(path) - 1, 0, -1):
            if (source, path[:depth]) in uses:
                return Home(uses[Home(source, path[:depth])], path[depth:])
    return Home(source, path)
