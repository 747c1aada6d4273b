"""The entries of a dictionary: each resulting field, with its sources and what descriptors say about it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import Field, Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.merging import narrow
from schemasync.model.paths import CONTAINED, ITEMS, VALUES, FieldPath, dotted, is_within, parse_path
from schemasync.model.refs import Kind, Ref
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.workflows.dictionary_data import Choice, Entry, Identity, Key, Named, Relationship
from schemasync.xdm.layout import listed
from schemasync.xdm.standard_index import PREFIX

CONSTRAINTS = ("format", "pattern", "minLength", "maxLength", "minimum", "maximum", "minItems", "maxItems")

_TEXTS = ("title", "description", "note")
#: Adobe's ids for its translations of a text. Nearly every standard field has them, and they tell a reader nothing.
_TRANSLATION_KEYS = ("meta:titleId", "meta:descriptionId")
_KEYS: dict[str, Key] = {types.PRIMARY_KEY: "primary key", types.VERSION: "version", types.TIMESTAMP: "timestamp"}


class Origin(NamedTuple):
    """What a resulting field's node no longer tells."""

    sources: tuple[Named, ...] = ()
    data_type: Named | None = None
    labels: tuple[str, ...] = ()
    inherited_labels: tuple[str, ...] = ()


Origins = dict[FieldPath, Origin]


class FieldLister:
    """Lists the fields of a graph's resources. It traces each resource once, however many use it."""

    def __init__(self, graph: ResourceGraph) -> None:
        self.graph = graph
        self._names: dict[Ref, Named] = {}
        self._origins: dict[Ref, Origins] = {}

    def named(self, ref: Ref, likely_kind: Kind) -> Named:
        if ref not in self._names:
            resource = self.graph.get(ref)
            title, kind = ref.name.removeprefix(PREFIX), likely_kind
            if resource:
                title = resource.title
            if resource and not ref.is_standard:
                kind = resource.kind
            if ref in BEHAVIORS.values():
                kind = "behavior"
            self._names[ref] = Named(ref, title, kind, ref.is_standard, resource is not None)
        return self._names[ref]

    def fields(self, ref: Ref, kind: Kind) -> list[Entry]:
        """List a resource's resulting fields, without what a schema's descriptors add."""
        return entries_of(self.graph.fields(ref), self.origins(ref, kind))

    def schema_fields(self, schema: Resource, relationships: Iterable[Relationship]) -> list[Entry]:
        """List a schema's resulting fields, and after them those that it names in parts that are not known."""
        root, origins = self.graph.fields(schema.ref), self.origins(schema.ref, schema.kind)
        required = [(name,) for name in schema.root.attributes.get("required") or ()]
        described = [path for descriptor in schema.descriptors.values() for path in descriptor.paths]
        entries = {entry.segments: entry for entry in entries_of(root, origins, frozenset(described))}
        for path in [*origins, *required, *described]:
            if path and path not in entries and root.find(path) is None:
                entries[path] = _unknown_entry(path, origins.get(path, Origin()))
        for path in required:
            entries[path].required = True
            entries[path].set_by_schema += ("required",)
        for descriptor in schema.descriptors.values():
            for path in filter(None, descriptor.paths):
                _describe(entries[path], descriptor, schema.title)
        for relationship in relationships:
            for path in filter(None, relationship.descriptor.paths):
                entries[path].relationships += (relationship,)
        return list(entries.values())

    def origins(self, ref: Ref, kind: Kind) -> Origins:
        """Trace each of a resource's resulting fields, and each path that it takes from a part that is not known."""
        if ref not in self._origins:
            self._origins[ref] = self._trace(ref, kind)
        return self._origins[ref]

    def _trace(self, ref: Ref, kind: Kind) -> Origins:
        own = Origin((self.named(ref, kind),))
        if ref not in self.graph.resources:
            return {path: own for path, _ in self.graph.fields(ref).walk()}
        resource = self.graph.resources[ref]
        origins: Origins = {}
        for part, only in resource.inclusions().items():
            for path, origin in self._included(part, self.graph.parts(ref)[part], only).items():
                if part.kind == "datatype":
                    add_origin(origins, path, origin._replace(sources=own.sources))
                else:
                    add_origin(origins, path, origin)
        for path, node in resource.root.walk():
            if not node.ref:
                add_origin(origins, path, own)
                continue
            add_origin(origins, path, Origin(own.sources, self.named(node.ref, "datatype")))
            for below, origin in self.origins(node.ref, "datatype").items():
                add_origin(origins, path + below, origin._replace(sources=own.sources))
        for descriptor in resource.of_type(types.LABEL):
            _add_labels(origins, self.graph.fields(ref), descriptor)
        return origins

    def _included(self, part: Ref, kind: Kind, only: Sequence[FieldPath]) -> Origins:
        origins = self.origins(part, kind)
        if not only:
            return origins
        fields = self.graph.fields(part)
        taken = {path: origins[path] for path, _ in narrow(fields, only).walk()}
        if self.graph.unknown_parts(part):
            whole = Origin((self.named(part, kind),))
            taken |= {path: origins.get(path, whole) for path in only if fields.find(path) is None}
        return taken


def add_origin(origins: Origins, path: FieldPath, origin: Origin) -> None:
    earlier = origins.setdefault(path, origin)
    if earlier is not origin:
        origins[path] = Origin(
            earlier.sources + tuple(source for source in origin.sources if source not in earlier.sources),
            earlier.data_type or origin.data_type,
            _joined(earlier.labels, origin.labels),
            _joined(earlier.inherited_labels, origin.inherited_labels),
        )


def _joined(labels: tuple[str, ...], others: tuple[str, ...]) -> tuple[str, ...]:
    if not others:
        return labels
    return tuple(sorted({*labels, *others}))


def labels_of(descriptor: Descriptor) -> tuple[str, ...]:
    return tuple(sorted(map(str, listed(descriptor.values.get("xdm:labels")))))


def _add_labels(origins: Origins, root: Field, descriptor: Descriptor) -> None:
    """Put a descriptor's labels on its fields, and hand them down to all below that it does not exclude."""
    labels = labels_of(descriptor)
    excluded = [parse_path(text) for text in listed(descriptor.values.get("xdm:excludeProperty"))]
    for path in descriptor.paths or [()]:
        if path:
            add_origin(origins, path, Origin(labels=labels))
        node = root.find(path)
        if node is None:
            continue
        for below, _ in node.walk(path):
            if not any(is_within(below, other) for other in excluded):
                add_origin(origins, below, Origin(inherited_labels=labels))


def entries_of(
    root: Field, origins: Mapping[FieldPath, Origin], kept: frozenset[FieldPath] = frozenset()
) -> list[Entry]:
    """List a tree's fields, parents first. Items and values are listed if they add something or are in `kept`."""
    entries: list[Entry] = []

    def visit(parent: Field, above: FieldPath, depth: int) -> None:
        for name, node in parent.children.items():
            path = (*above, name)
            if name in CONTAINED and above and path not in kept and _adds_nothing(node, origins[path]):
                visit(node, path, depth)
                continue
            entries.append(_entry(path, depth, node, origins))
            if node.children:
                visit(node, path, depth + 1)

    visit(root, (), 0)
    return entries


def _adds_nothing(contained: Field, origin: Origin) -> bool:
    """Tell whether the entry of an array or map says all about what it holds, apart from Adobe's own texts."""
    if origin.labels:
        return False
    authors = (origin.data_type,) if origin.data_type else origin.sources
    is_standard_object = contained.type == "object" and all(author.standard for author in authors)
    return is_standard_object or not contained.attributes


def _entry(path: FieldPath, depth: int, node: Field, origins: Mapping[FieldPath, Origin]) -> Entry:
    origin = origins[path]
    entry = Entry(
        path,
        dotted(path),
        depth,
        path[-1],
        type_text(node),
        _data_type(path, node, origins),
        required=node.required,
        labels=origin.labels,
        inherited_labels=origin.inherited_labels,
        sources=origin.sources,
    )
    if node.attributes:
        _add_attributes(entry, dict(node.attributes))
    return entry


def _unknown_entry(path: FieldPath, origin: Origin) -> Entry:
    return Entry(path, dotted(path), 0, dotted(path), "", labels=origin.labels, sources=origin.sources)


def type_text(node: Field) -> str:
    """Word a resulting field's type. A data type that is not known counts as an object."""
    inner = node.children.get(ITEMS) or node.children.get(VALUES)
    if inner:
        return f"{node.type} of {type_text(inner)}"
    return "object" if node.ref else node.type


def _data_type(path: FieldPath, node: Field, origins: Mapping[FieldPath, Origin]) -> Named | None:
    if origins[path].data_type:
        return origins[path].data_type
    for name in CONTAINED:
        if name in node.children:
            return _data_type((*path, name), node.children[name], origins)
    return None


def _add_attributes(entry: Entry, rest: Json) -> None:
    """Move each attribute to its place in the entry. One of an unexpected shape stays among the others."""
    for key in _TEXTS:
        if isinstance(rest.get(key), str):
            setattr(entry, key, rest.pop(key))
    entry.constraints = {key: rest.pop(key) for key in CONSTRAINTS if isinstance(rest.get(key), str | int | float)}
    entry.default = rest.pop("default", None)
    if rest.get("meta:status") == "deprecated":
        entry.deprecated = True
        del rest["meta:status"]
    labels = {}
    if _is_text_by_text(rest.get("meta:enum")):
        labels = dict(rest.pop("meta:enum"))
    if isinstance(rest.get("enum"), list):
        entry.enum = tuple(Choice(value, labels.pop(str(value), "")) for value in rest.pop("enum"))
    entry.suggestions = tuple(Choice(value, label) for value, label in labels.items())
    entry.other = {key: value for key, value in rest.items() if value is not None and key not in _TRANSLATION_KEYS}


def _is_text_by_text(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(label, str) for label in value.values())


def identity_of(descriptor: Descriptor, schema: str) -> Identity:
    return Identity(schema, dotted(descriptor.path), str(descriptor.namespace or ""), descriptor.primary)


def _describe(entry: Entry, descriptor: Descriptor, schema: str) -> None:
    if descriptor.type == types.IDENTITY:
        if entry.identity is None or descriptor.primary:
            entry.identity = replace(identity_of(descriptor, schema), path=entry.path)
    elif descriptor.type in _KEYS:
        entry.keys += (_KEYS[descriptor.type],)
    elif descriptor.type == types.DEPRECATED:
        entry.deprecated = True
        entry.set_by_schema += ("deprecated",)
    elif descriptor.type == types.DISPLAY:
        _display(entry, descriptor.values)


def _display(entry: Entry, values: Json) -> None:
    """Put a schema's own texts and suggestions in place of the field's."""
    for key in _TEXTS:
        text = _in_english(values.get(f"xdm:{key}"))
        if text:
            setattr(entry, key, text)
            entry.set_by_schema += (key,)
    added, hidden = values.get("meta:enum"), values.get("xdm:excludeMetaEnum")
    labels = {choice.value: choice.label for choice in entry.suggestions}
    if isinstance(hidden, dict):
        labels = {value: label for value, label in labels.items() if hidden.get(value) != label}
    if isinstance(added, dict):
        labels |= {value: _in_english(label) for value, label in added.items()}
    if added or hidden:
        entry.suggestions = tuple(Choice(value, label) for value, label in labels.items())
        entry.set_by_schema += ("suggestions",)


def _in_english(texts: Any) -> str:
    """Return the English one of the texts for several locales, or else the first."""
    if isinstance(texts, dict):
        texts = texts.get("en_us") or next(iter(texts.values()), "")
    return str(texts or "")
