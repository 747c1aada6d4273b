"""The readable keys for descriptors, to and from the model."""

from collections.abc import Callable, Iterator
from typing import Any, get_args

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor, DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.paths import FieldPath, dotted, parse_path
from schemasync.model.resources import Resource
from schemasync.project.short_fields import Complain
from schemasync.project.specs import DescribedSpec, GranularitySpec, RelationshipSpec, ResourceSpec
from schemasync.syntax import typed
from schemasync.xdm.descriptors import include, read_descriptor, write_descriptor
from schemasync.xdm.layout import Location, MalformedError
from schemasync.xdm.names import Dialect

SECTIONS = {
    types.IDENTITY: "identities",
    types.PRIMARY_KEY: "primary_key",
    types.VERSION: "version_field",
    types.TIMESTAMP: "timestamp_field",
    types.ONE_TO_ONE: "relationships",
    types.RELATIONSHIP: "relationships",
    types.REFERENCE_IDENTITY: "reference_identities",
    types.DISPLAY: "display",
    types.DEPRECATED: "deprecated_fields",
    types.GRANULARITY: "granularity",
    types.LABEL: "labels",
}
WHOLE = "*"

_LINK_KEYS = {
    "to": "xdm:destinationSchema",
    "field": "xdm:destinationProperty",
    "cardinality": "xdm:cardinality",
    "namespace": "xdm:destinationNamespace",
    "name": "xdm:sourceToDestinationName",
    "title": "xdm:sourceToDestinationTitle",
    "reverse_name": "xdm:destinationToSourceName",
    "reverse_title": "xdm:destinationToSourceTitle",
}
_LOCALISED = {"title": "xdm:title", "description": "xdm:description", "note": "xdm:note"}
#: For each type, the short form's keys with XDM's.
_KEYS: dict[str, dict[str, str]] = {
    types.IDENTITY: {"namespace": "xdm:namespace", "primary": "xdm:isPrimary"},
    types.REFERENCE_IDENTITY: {"namespace": "xdm:identityNamespace"},
    types.ONE_TO_ONE: _LINK_KEYS,
    types.RELATIONSHIP: _LINK_KEYS,
    types.DISPLAY: _LOCALISED | {"suggestions": "meta:enum", "hide_suggestions": "xdm:excludeMetaEnum"},
    types.LABEL: {"labels": "xdm:labels", "exclude": "xdm:excludeProperty"},
    types.GRANULARITY: {"unit": "xdm:granularity", "timezone": "xdm:ianaTimezone"},
}


def read_descriptors(spec: ResourceSpec, relational: bool, complain: Complain) -> dict[DescriptorKey, Descriptor]:
    found: dict[DescriptorKey, Descriptor] = {}
    readable = _of_schema(spec, relational) if isinstance(spec, DescribedSpec) else ()
    entries = [*readable, *_common(spec, complain)]
    for at, descriptor in entries:
        if () in descriptor.paths:
            complain(at, f"{at[0]} holds an empty path", "Write a dotted path such as _tenant.loyaltyId.")
        elif at[0] == "descriptors":
            include(found, descriptor)
        elif found.setdefault(descriptor.key, descriptor) is not descriptor:
            complain(at, f"this {descriptor.noun} is given twice", "Keep one of the two.")
    if isinstance(spec, DescribedSpec) and not relational:
        for path, links in spec.relationships.items():
            if any(link.reference_identity for link in links):
                # Its namespace is the other schema's, which only the whole model can tell.
                implied = Descriptor(types.REFERENCE_IDENTITY, (parse_path(path),))
                found.setdefault(implied.key, implied)
    return found


def _build(type_name: str, paths: list[str], given: Json) -> Descriptor:
    values = {native: given[key] for key, native in _KEYS.get(type_name, {}).items() if given.get(key)}
    return Descriptor(type_name, tuple(map(parse_path, paths)), values)


def _common(spec: ResourceSpec, complain: Complain) -> Iterator[tuple[Location, Descriptor]]:
    for path, entry in spec.labels.items():
        given = {"labels": sorted(set(entry.labels)), "exclude": sorted(dotted(parse_path(p)) for p in entry.exclude)}
        yield ("labels", path), _build(types.LABEL, [] if path == WHOLE else [path], given)
    for index, raw in enumerate(spec.descriptors):
        try:
            yield from ((("descriptors", index), descriptor) for descriptor in read_descriptor(typed(raw), Dialect()))
        except MalformedError as error:
            complain(("descriptors", index), str(error), "Write it as the Descriptors API takes it.")


def _of_schema(spec: DescribedSpec, relational: bool) -> Iterator[tuple[Location, Descriptor]]:
    for path, identity in spec.identities.items():
        yield ("identities", path), _build(types.IDENTITY, [path], vars(identity))
    for path, namespace in spec.reference_identities.items():
        yield ("reference_identities", path), _build(types.REFERENCE_IDENTITY, [path], {"namespace": namespace})
    for path, links in spec.relationships.items():
        for link in links:
            given = vars(link) | {"cardinality": link.cardinality or ("M:1" if relational else None)}
            type_name = types.RELATIONSHIP if given["cardinality"] else types.ONE_TO_ONE
            yield ("relationships", path), _build(type_name, [path], given)
    for path, display in spec.display.items():
        english = {key: {"en_us": text} for key in _LOCALISED if (text := vars(display)[key]) and isinstance(text, str)}
        yield ("display", path), _build(types.DISPLAY, [path], vars(display) | english)
    for index, path in enumerate(spec.deprecated_fields):
        yield ("deprecated_fields", index), _build(types.DEPRECATED, [path], {})
    if spec.granularity:
        yield ("granularity",), _build(types.GRANULARITY, [], vars(spec.granularity))
    if spec.primary_key:
        yield ("primary_key",), _build(types.PRIMARY_KEY, list(dict.fromkeys(spec.primary_key)), {})
    for type_name, key_field in ((types.VERSION, spec.version_field), (types.TIMESTAMP, spec.timestamp_field)):
        if key_field:
            yield (SECTIONS[type_name],), _build(type_name, [key_field], {})


def write_descriptors(resource: Resource, implied_namespace: Callable[[Descriptor], str | None]) -> Json:
    """`implied_namespace` gives the namespace of the reference identity that a relationship would bring."""
    sections: Json = {}
    raw = []
    links: dict[FieldPath, list[Json]] = {}
    order = [*SECTIONS]
    for descriptor in sorted(
        resource.descriptors.values(),
        key=lambda d: (order.index(d.type) if d.known else len(order), d.second, not d.primary, d.key),
    ):
        path = dotted(descriptor.path) or WHOLE
        entry = _readable(descriptor, resource)
        if descriptor.type == types.REFERENCE_IDENTITY and _is_implied(descriptor, links, resource, implied_namespace):
            continue
        if entry is None:
            body = write_descriptor(descriptor, resource.title, Dialect())
            raw.append(
                {key: value for key, value in body.items() if key not in ("xdm:sourceSchema", "xdm:sourceVersion")}
            )
        elif descriptor.type in types.LINKS:
            if (
                resource.kind == "schema"
                and (types.REFERENCE_IDENTITY, descriptor.paths, "") not in resource.descriptors
            ):
                entry["reference_identity"] = False
            group = links.setdefault(descriptor.path, [])
            group.append(entry)
            sections.setdefault("relationships", {})[path] = group if len(group) > 1 else entry
        elif descriptor.type == types.DEPRECATED:
            sections.setdefault("deprecated_fields", []).append(path)
        elif descriptor.type in (*types.KEYS, types.GRANULARITY):
            sections[SECTIONS[descriptor.type]] = entry
        else:
            sections.setdefault(SECTIONS[descriptor.type], {})[path] = entry
    return sections | ({"descriptors": raw} if raw else {})


def _is_implied(
    reference: Descriptor,
    links: dict[FieldPath, list[Json]],
    resource: Resource,
    implied_namespace: Callable[[Descriptor], str | None],
) -> bool:
    if resource.kind != "schema" or reference.path not in links or len(reference.values) > 1 or reference.second:
        return False
    implied = (implied_namespace(link) for link in resource.of_type(*types.LINKS) if link.path == reference.path)
    return not reference.namespace or (next(implied) or "").lower() == reference.namespace.lower()


def _readable(descriptor: Descriptor, resource: Resource) -> Any:
    """The descriptor's entry in its section, or None if only the raw form holds all of it."""
    keys = _KEYS.get(descriptor.type, {})
    if descriptor.second or not descriptor.known or descriptor.values.keys() - keys.values():
        return None
    if not resource.is_schema and descriptor.type != types.LABEL:
        return None
    entry = {key: descriptor.values[native] for key, native in keys.items() if native in descriptor.values}
    paths = [dotted(path) for path in descriptor.paths]
    if descriptor.type == types.PRIMARY_KEY:
        return paths or None
    if descriptor.type == types.GRANULARITY:
        known = not paths and entry.get("unit") in get_args(GranularitySpec.model_fields["unit"].annotation)
        return (entry if len(entry) > 1 else entry["unit"]) if known else None
    if descriptor.type == types.LABEL:
        return (entry if len(entry) > 1 else entry["labels"]) if "labels" in entry else None
    if len(paths) != 1:
        return None
    if descriptor.type == types.DISPLAY:
        english = {key: entry[key]["en_us"] for key in _LOCALISED if list(entry.get(key, ())) == ["en_us"]}
        # aepp sends an empty note. As a plain "" it would read back as no note at all.
        return entry | {key: text for key, text in english.items() if text}
    if descriptor.type in types.LINKS:
        cardinalities = get_args(get_args(RelationshipSpec.model_fields["cardinality"].annotation)[0])
        one_to_one = resource.kind == "schema" and "cardinality" not in entry
        fits = entry.get("cardinality") in cardinalities if descriptor.type == types.RELATIONSHIP else one_to_one
        return entry if fits and "to" in entry else None
    if descriptor.type == types.REFERENCE_IDENTITY:
        return entry.get("namespace")
    return paths[0] if not keys else entry if "namespace" in entry else None
