"""A sandbox as the emulator tells it, without any of the planner's model."""

import json

_COLLECTIONS = ("datatypes", "classes", "fieldgroups", "schemas")
_FIELD_NOISE = ("properties", "items", "additionalProperties", "required", "meta:referencedFrom")
_DESCRIPTOR_NOISE = ("@id", "meta:registryMetadata", "meta:containerId", "meta:sandboxId")
_ROOT_KEYS = ("description", "meta:class", "meta:behaviorType", "meta:immutableTags", "meta:intendedToExtend")


def fields_of(node, path=""):
    """Each field of a resolved document by path, with its own keys."""
    inner = {f"/{name}": child for name, child in node.get("properties", {}).items()}
    inner |= {f"<{key}>": node[key] for key in ("items", "additionalProperties") if isinstance(node.get(key), dict)}
    found = {}
    for step, child in inner.items():
        below = fields_of(child, path + step)
        # A tenant object that has lost its last field is no field.
        if below or step != "/_acme":
            own = {key: value for key, value in child.items() if key not in _FIELD_NOISE and value not in ({}, "")}
            own |= {"enum": sorted(own["enum"])} if "enum" in own else {}
            found |= {path + step: own | {"required": step[1:] in node.get("required", ())}, **below}
    return found


def storage_types(workspace, schema_id):
    return {path: field["meta:xdmType"] for path, field in fields_of(workspace.resolved(schema_id)).items()}


def _name(document):
    return f"{document['meta:resourceType']}/{document['title']}"


def sandbox_view(workspace):
    """All that a user authored, with titles for ids, so that two sandboxes can be compared."""
    with workspace.sandbox() as sandbox:
        documents = [document for collection in _COLLECTIONS for document in sandbox.registry.list(collection)]
        descriptors = sandbox.registry.descriptors()
    view = {}
    for document in documents:
        entry = view[_name(document)] = {key: document[key] for key in _ROOT_KEYS if document.get(key)}
        if document["meta:resourceType"] == "schemas":
            entry["fields"] = fields_of(workspace.resolved(document["$id"]))
        entry["descriptors"] = [
            {key: value for key, value in descriptor.items() if key not in _DESCRIPTOR_NOISE}
            for descriptor in descriptors
            if descriptor["xdm:sourceSchema"] == document["$id"]
        ]
    text = json.dumps(view)
    for document in documents:
        text = text.replace(document["$id"], _name(document))
    view = json.loads(text)
    for entry in view.values():
        for descriptor in entry["descriptors"]:
            if isinstance(paths := descriptor.get("xdm:sourceProperty"), list):
                paths.sort()
        entry["descriptors"].sort(key=lambda descriptor: json.dumps(descriptor, sort_keys=True))
        entry.get("meta:intendedToExtend", []).sort()
    return view


def portable_view(workspace, tenant_id):
    """The view without the tenant, and without what the registry adds on a write, which a loaded document lacks."""

    def without_additions(node):
        added = {"imsOrg", "version", "meta:sandboxType", "meta:class", "meta:xdmType", "isRequired"}
        return {key: value for key, value in node.items() if key not in added and (key, value) != ("type", "object")}

    text = json.dumps(sandbox_view(workspace)).replace(f"_{tenant_id}", "_tenant")
    return json.loads(text, object_hook=without_additions)
