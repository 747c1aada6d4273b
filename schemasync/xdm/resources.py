"""Native resources, to and from the model."""

from schemasync.model.fields import Field, Json
from schemasync.model.paths import FieldPath
from schemasync.model.refs import TENANT_ID, Kind, Ref, included_kind
from schemasync.model.resources import BEHAVIORS, Resource, add_include
from schemasync.xdm.fields import NOT_ATTRIBUTES, FieldReader, authored, required_names, write_field, write_own_keys
from schemasync.xdm.layout import RELATIONAL_MARKER, KeyPath, MalformedError, is_class_like, listed
from schemasync.xdm.names import Dialect

#: Root keys that the registry sets, or that the model holds elsewhere.
NOT_ROOT_ATTRIBUTES = NOT_ATTRIBUTES | {
    "$id", "$schema", "title", "version", "imsOrg", "refs", "additionalInfo", "auditable",
    "meta:altId", "meta:resourceType", "meta:containerId", "meta:sandboxId", "meta:sandboxType",
    "meta:tenantNamespace", "meta:abstract", "meta:extensible", "meta:class", "meta:extends",
    "meta:registryMetadata", "meta:descriptorStatus", "meta:descriptors", "meta:allFieldAccess",
    "meta:immutableTags", "meta:intendedToExtend", "meta:behaviorType", "meta:createdDate", "meta:license",
}  # fmt: skip
#: An event schema's root inherits these from its class.
INHERITED_REQUIRED = frozenset({"_id", "timestamp"})

_BEHAVIOR_NAMES = {ref.name: name for name, ref in BEHAVIORS.items()}


def read_resource(document: Json, kind: Kind, dialect: Dialect, title: str) -> Resource:
    """Read a stored document or a request body, without its descriptors."""
    entries: list[tuple[KeyPath, Json]] = []
    attributes = authored(document, NOT_ROOT_ATTRIBUTES)
    reader = FieldReader(document, dialect)
    if kind == "datatype" and document.get("type", "object") != "object":
        shape = {key: document[key] for key in ("type", "items", "meta:xdmType") if key in document}
        return Resource(kind, title, reader.read(attributes | shape, ()))
    root = reader.read_object(document, (), attributes, lambda at, entry: entries.append((at, entry)))
    resource = Resource(kind, title, root, profile="union" in listed(document.get("meta:immutableTags")))
    refs = [entry["$ref"] for _, entry in entries]
    base = _class_among(refs, document) if kind == "schema" else None
    for at, entry in entries:
        ref = entry["$ref"]
        if ref == base:
            resource.base = dialect.read_ref(ref, "class")
        elif kind == "class" and ref in _BEHAVIOR_NAMES:
            resource.behavior = _BEHAVIOR_NAMES[ref]
        else:
            add_include(resource.includes, dialect.read_ref(ref, included_kind(kind)), _only(entry, at, dialect))
    if kind == "fieldgroup":
        classes = listed(document.get("meta:intendedToExtend"))
        resource.classes = tuple(sorted({dialect.read_ref(str(ref), "class") for ref in classes}))
    elif kind == "relational":
        resource.behavior = str(document.get("meta:behaviorType") or "record")
    elif kind == "schema":
        # Spelled with or without a prefix, depending on the call.
        names = {dialect.read_name(name)[0] for name in root.attributes.pop("required", ())}
        if names - INHERITED_REQUIRED:
            root.attributes["required"] = sorted(names - INHERITED_REQUIRED)
    return resource


def _only(entry: Json, at: KeyPath, dialect: Dialect) -> tuple[FieldPath, ...]:
    pointers = listed(entry.get("meta:refProperty"))
    if not all(isinstance(pointer, str) for pointer in pointers):
        raise MalformedError("meta:refProperty must be a path or a list of paths", at)
    return tuple(map(dialect.read_path, pointers))


def _class_among(refs: list[str], document: Json) -> str | None:
    """Pick the class from a schema's `allOf`. It is not always first, and request bodies do not name it."""
    if document.get("meta:class") in refs:
        return str(document["meta:class"])
    possible = [ref for ref in refs if not TENANT_ID.fullmatch(ref) and ref not in _BEHAVIOR_NAMES]
    likely = [ref for ref in refs if is_class_like(ref)] or possible
    return likely[0] if likely else None


def write_include(ref: Ref, only: tuple[FieldPath, ...], dialect: Dialect) -> Json:
    entry: Json = {"$ref": dialect.write_ref(ref)}
    if only:
        entry["meta:refProperty"] = [dialect.write_path(path) for path in only]
    return entry


def write_resource(resource: Resource, dialect: Dialect) -> Json:
    """Write a create body. Fields go into one definition named `customFields`, as Adobe's own tools name it."""
    root = resource.root
    body: Json = {"title": resource.title, "description": ""}
    if root.type != "object":
        return body | write_field(root, dialect)
    body |= write_own_keys(root, dialect)
    entries: list[Json] = []
    if resource.base:
        entries.append({"$ref": dialect.write_ref(resource.base)})
    if resource.kind == "class" and resource.behavior in BEHAVIORS:
        entries.append({"$ref": BEHAVIORS[resource.behavior].name})
    if root.children or resource.kind not in ("schema", "class"):
        own = Field("object", {"required": root.attributes.get("required")}, root.children)
        body["definitions"] = {"customFields": write_field(own, dialect)}
        entries.append({"$ref": "#/definitions/customFields"})
    elif root.attributes.get("required"):
        body["required"] = required_names(root, dialect)
    body["allOf"] = entries + [write_include(ref, only, dialect) for ref, only in resource.includes.items()]
    if resource.kind == "fieldgroup":
        body["meta:intendedToExtend"] = [dialect.write_ref(ref) for ref in resource.classes]
    if resource.kind == "relational":
        body |= {"meta:extends": [RELATIONAL_MARKER], "meta:behaviorType": resource.behavior}
    if resource.profile:
        body["meta:immutableTags"] = ["union"]
    return body
