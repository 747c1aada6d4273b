"""A live schema with any descriptors and keys, even those that no file could define."""

from tests.support import NS, PROFILE, SANDBOX

GROUP_ID = f"{NS}/acme/mixins/1"
SCHEMA_ID = f"{NS}/acme/schemas/2"


def seed(workspace, *descriptors, **schema_keys):
    fields = {"_acme": {"type": "object", "properties": {"a": {"type": "string"}, "b": {"type": "string"}}}}
    group = {"$id": GROUP_ID, "meta:resourceType": "mixins", "title": "G", "meta:intendedToExtend": []}
    group |= {"definitions": {"own": {"properties": fields}}, "allOf": [{"$ref": "#/definitions/own"}]}
    schema = {"$id": SCHEMA_ID, "meta:resourceType": "schemas", "title": "S", "meta:class": PROFILE}
    schema |= {"allOf": [{"$ref": PROFILE}, {"$ref": GROUP_ID}], **schema_keys}
    place = {"xdm:sourceSchema": SCHEMA_ID, "xdm:sourceVersion": 1, "xdm:sourceProperty": "/_acme/a"}
    numbered = [{"@id": f"{number:040}"} | place | raw for number, raw in enumerate(descriptors)]
    workspace.emulator.load([group | {"type": "object"}, schema | {"type": "object"}, *numbered], SANDBOX)
    workspace.write(f"kind: schema\ntitle: S\nclass: {PROFILE}\nfieldgroups: [G]\nidentities: {{_tenant.a: Email}}")


def identity(namespace):
    return {"@type": "xdm:descriptorIdentity", "xdm:namespace": namespace, "xdm:property": "xdm:code"}
