"""The readable keys for descriptors, to and from the model."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from schemasync.kinds.interface import Report
from schemasync.model import descriptors as types
from schemasync.model.descriptors import TYPES, Descriptor, DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.links import implied_namespace, reference_key
from schemasync.model.paths import dotted, parse_path
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.project.specs import (
    Cardinality,
    DescribedSpec,
    Granularity,
    RelationalSpec,
    RelationshipSpec,
    ResourceSpec,
    SchemaSpec,
)
from schemasync.syntax import typed
from schemasync.xdm.descriptors import add_descriptor, read_descriptor, write_descriptor
from schemasync.xdm.layout import KeyPath, MalformedError, listed
from schemasync.xdm.names import Dialect

#: In place of a path: the whole resource.
WHOLE = "*"

_LOCALISED = ("title", "description", "note")


def read_descriptors(spec: ResourceSpec, report: Report) -> dict[DescriptorKey, Descriptor]:
    found: dict[DescriptorKey, Descriptor] = {}
    for keys, descriptor in _entries(spec, report):
        if () in descriptor.paths:
            report(keys, f"{keys[0]} holds an empty path", "Write a dotted path such as _tenant.loyaltyId.")
        elif keys[0] == "descriptors":
            add_descriptor(found, descriptor)
        elif found.setdefault(descriptor.key, descriptor) is not descriptor:
            report(keys, f"this {descriptor.noun} is given twice", "Keep one of the two.")
    for path, links in _class_based_links(spec).items():
        if any(map(_brings_identity, links)):
            # Its namespace is the other schema's, which only the whole model can tell.
            implied = Descriptor(types.REFERENCE_IDENTITY, (parse_path(path),))
            found.setdefault(implied.key, implied)
    return found


def optional_descriptors(spec: ResourceSpec) -> frozenset[DescriptorKey]:
    """Return the reference identities that may stay beside a link which neither brings nor refuses one."""
    keys = set()
    for path, links in _class_based_links(spec).items():
        if any(link.reference_identity is None for link in links):
            keys.add(Descriptor(types.REFERENCE_IDENTITY, (parse_path(path),)).key)
    return frozenset(keys)


def _class_based_links(spec: ResourceSpec) -> dict[str, list[RelationshipSpec]]:
    return spec.relationships if isinstance(spec, SchemaSpec) else {}


def _brings_identity(link: RelationshipSpec) -> bool:
    if link.reference_identity is None:
        return link.cardinality is None
    return link.reference_identity


def _entries(spec: ResourceSpec, report: Report) -> Iterator[tuple[KeyPath, Descriptor]]:
    """Yield each descriptor that a definition states, with the keys that lead to it."""
    if isinstance(spec, DescribedSpec):
        yield from _schema_entries(spec)
    for path, entry in spec.labels.items():
        excluded = sorted(dotted(parse_path(text)) for text in entry.exclude)
        given = {"labels": sorted(set(entry.labels)), "exclude": excluded}
        yield ("labels", path), _build(types.LABEL, [] if path == WHOLE else [path], given)
    for index, raw in enumerate(spec.descriptors):
        try:
            for descriptor in read_descriptor(typed(raw), Dialect()):
                yield ("descriptors", index), descriptor
        except MalformedError as error:
            report(("descriptors", index), str(error), "Write it as the Descriptors API takes it.")


def _schema_entries(spec: DescribedSpec) -> Iterator[tuple[KeyPath, Descriptor]]:
    for path, identity in spec.identities.items():
        yield ("identities", path), _build(types.IDENTITY, [path], vars(identity))
    for path, namespace in spec.reference_identities.items():
        yield ("reference_identities", path), _build(types.REFERENCE_IDENTITY, [path], {"namespace": namespace})
    for path, links in spec.relationships.items():
        for link in links:
            given = dict(vars(link))
            if isinstance(spec, RelationalSpec):
                given["cardinality"] = link.cardinality or "M:1"
            type_name = types.RELATIONSHIP if given["cardinality"] else types.ONE_TO_ONE
            yield ("relationships", path), _build(type_name, [path], given)
    for path, display in spec.display.items():
        given = dict(vars(display))
        for key in _LOCALISED:
            if given[key] and isinstance(given[key], str):
                given[key] = {"en_us": given[key]}
        yield ("display", path), _build(types.DISPLAY, [path], given)
    for index, path in enumerate(spec.deprecated_fields):
        yield ("deprecated_fields", index), _build(types.DEPRECATED, [path], {})
    if spec.granularity:
        yield ("granularity",), _build(types.GRANULARITY, [], vars(spec.granularity))
    for type_name in types.KEYS:
        section = TYPES[type_name].section
        paths = list(dict.fromkeys(listed(getattr(spec, section))))
        if paths:
            yield (section,), _build(type_name, paths, {})


def _build(type_name: str, paths: list[str], given: Json) -> Descriptor:
    values = {native: given[key] for key, native in TYPES[type_name].keys.items() if given.get(key)}
    return Descriptor(type_name, tuple(map(parse_path, paths)), TYPES[type_name].without_defaults(values))


def write_descriptors(resource: Resource, others: Mapping[Ref, Resource]) -> Json:
    """Return the sections that hold a resource's descriptors. `others` holds the schemas that it relates to."""
    sections: Json = {}
    raw = []
    for descriptor in sorted(resource.descriptors.values(), key=_writing_order):
        if _is_implied(descriptor, resource, others):
            continue
        entry = _entry(descriptor, resource)
        if entry is None:
            body = write_descriptor(descriptor, resource.ref, Dialect())
            del body["xdm:sourceSchema"], body["xdm:sourceVersion"]
            raw.append(body)
        else:
            _add_entry(sections, descriptor, entry)
    if raw:
        sections["descriptors"] = raw
    return sections


def _writing_order(descriptor: Descriptor) -> tuple[int, bool, bool, DescriptorKey]:
    row = list(TYPES).index(descriptor.type) if descriptor.known else len(TYPES)
    return row, descriptor.second, not descriptor.primary, descriptor.key


def _add_entry(sections: Json, descriptor: Descriptor, entry: Any) -> None:
    section, path = descriptor.row.section, dotted(descriptor.path) or WHOLE
    if descriptor.row.one_per == "resource":
        sections[section] = entry
    elif not descriptor.row.keys:
        sections.setdefault(section, []).append(entry)
    elif path in sections.setdefault(section, {}):
        sections[section][path] = [*listed(sections[section][path]), entry]
    else:
        sections[section][path] = entry


def _is_implied(descriptor: Descriptor, resource: Resource, others: Mapping[Ref, Resource]) -> bool:
    """Tell whether this is a reference identity that an entry under `relationships` brings with it."""
    if descriptor.type != types.REFERENCE_IDENTITY or resource.kind != "schema":
        return False
    if len(descriptor.values) > 1 or descriptor.second:
        return False
    links = [link for link in resource.of_type(types.ONE_TO_ONE) if link.path == descriptor.path]
    if all(_entry(link, resource) is None for link in links):
        return False
    implied = implied_namespace(links[0], others) or ""
    return not descriptor.namespace or implied.lower() == descriptor.namespace.lower()


def _entry(descriptor: Descriptor, resource: Resource) -> Any:
    """Return the descriptor's entry in its section, or None if only the raw form holds all of it."""
    keys = descriptor.row.keys
    if descriptor.second or not descriptor.known or descriptor.values.keys() - keys.values():
        return None
    entry = {key: descriptor.values[native] for key, native in keys.items() if native in descriptor.values}
    paths = [dotted(path) for path in descriptor.paths]
    if descriptor.type == types.LABEL:
        return _shortened(entry, "labels")
    if not resource.is_schema:
        return None
    if descriptor.type == types.PRIMARY_KEY:
        return paths or None
    if descriptor.type == types.GRANULARITY:
        fits = not paths and entry.get("unit") in get_args(Granularity)
        return _shortened(entry, "unit") if fits else None
    if len(paths) != 1:
        return None
    if descriptor.type == types.DISPLAY:
        return _display_entry(entry)
    if descriptor.type in types.LINKS:
        return _link_entry(entry, descriptor, resource)
    if descriptor.type == types.REFERENCE_IDENTITY:
        return entry.get("namespace")
    if descriptor.type == types.IDENTITY:
        return entry if "namespace" in entry else None
    return entry or paths[0]


def _shortened(entry: Json, main_key: str) -> Any:
    """Return the main key's value alone if the entry has no other, and None if it lacks that key."""
    if main_key not in entry:
        return None
    return entry if len(entry) > 1 else entry[main_key]


def _display_entry(entry: Json) -> Json:
    for key in _LOCALISED:
        texts = entry.get(key)
        # aepp sends an empty note. As a plain "" it would read back as no note at all.
        if isinstance(texts, dict) and list(texts) == ["en_us"] and texts["en_us"]:
            entry[key] = texts["en_us"]
    return entry


def _link_entry(entry: Json, link: Descriptor, resource: Resource) -> Json | None:
    if link.type == types.RELATIONSHIP:
        fits = entry.get("cardinality") in get_args(Cardinality)
    else:
        fits = resource.kind == "schema" and "cardinality" not in entry
    if not fits or "to" not in entry or isinstance(entry.get("field"), list):
        return None
    if link.type == types.ONE_TO_ONE and reference_key(link) not in resource.descriptors:
        entry["reference_identity"] = False
    return entry
