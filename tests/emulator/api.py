"""A bare client for the emulator's tests, and the bodies that they send."""

from urllib.parse import quote

import httpx

NS = "https://ns.adobe.com"
PROFILE = f"{NS}/xdm/context/profile"
EVENT = f"{NS}/xdm/context/experienceevent"
REGISTRY = "/data/foundation/schemaregistry"
CATALOG = "/data/foundation/catalog"
HEADERS = {
    "Authorization": "Bearer token",
    "x-api-key": "client",
    "x-gw-ims-org-id": "org@AdobeOrg",
    "x-sandbox-name": "local",
}
STRING = {"type": "string"}
UNION_TAG = {"op": "add", "path": "/meta:immutableTags", "value": ["union"]}
FIELDS = "/definitions/customFields/properties/_acme/properties"


def accept(form, version=None):
    return {"Accept": f"application/vnd.adobe.{form}+json" + (f"; version={version}" if version else "")}


def ok(response):
    assert response.is_success, response.text
    return response.json() if response.content else None


def code(response):
    """The registry's error code, such as 1521-400, or "ok"."""
    return "ok" if response.is_success else response.json()["type"].rpartition("XDM-")[2]


def address(resource):
    if "@id" in resource:
        return f"{REGISTRY}/tenant/descriptors/{resource['@id']}"
    return f"{REGISTRY}/tenant/{resource['meta:resourceType']}/{quote(resource['$id'], safe='')}"


def an_object(**fields):
    return {"type": "object", "properties": fields}


def group_body(title, /, **fields):
    return {
        "title": title,
        "type": "object",
        "meta:intendedToExtend": [PROFILE],
        "definitions": {"customFields": an_object(_acme=an_object(**fields))},
        "allOf": [{"$ref": "#/definitions/customFields"}],
    }


def schema_body(title, *parts, base=PROFILE):
    entries = [{"$ref": part["$id"]} if "$id" in part else part for part in parts]
    return {"title": title, "type": "object", "description": "", "allOf": [{"$ref": base}, *entries]}


def relational_body(title, behavior="record", required=(), **fields):
    return {
        "title": title,
        "type": "object",
        "definitions": {"customFields": {**an_object(**fields), "required": list(required)}},
        "allOf": [{"$ref": "#/definitions/customFields"}],
        "meta:extends": [f"{NS}/xdm/data/adhoc-v2"],
        "meta:behaviorType": behavior,
    }


def field_types(node, prefix=""):
    """The path and storage type of every field of a resolved document."""
    found = {}
    for name, field in node.get("items", node).get("properties", {}).items():
        found[prefix + name] = field.get("meta:xdmType")
        found |= field_types(field, f"{prefix}{name}.")
    return found


class Api(httpx.Client):
    def __init__(self, emulator=None, url="http://127.0.0.1", **options):
        transport = httpx.WSGITransport(emulator) if emulator else httpx.HTTPTransport(verify=False)
        super().__init__(base_url=url, headers=HEADERS, transport=transport, trust_env=False, **options)

    def create(self, kind, body):
        return self.post(f"{REGISTRY}/tenant/{kind}", json=body)

    def group(self, title, /, **fields):
        return ok(self.create("fieldgroups", group_body(title, **fields)))

    def datatype(self, title, **fields):
        return ok(self.create("datatypes", {"title": title, **an_object(**fields)}))

    def schema(self, title, *parts, base=PROFILE):
        return ok(self.create("schemas", schema_body(title, *parts, base=base)))

    def read(self, resource, form="xed"):
        return self.get(address(resource), headers=accept(form, 1))

    def change(self, resource, *operations):
        return self.patch(address(resource), json=list(operations))

    def listing(self, kind, form="xed", container="tenant", **params):
        return self.get(f"{REGISTRY}/{container}/{kind}", headers=accept(form), params=params)

    def titles(self, kind, **params):
        return [item["title"] for item in ok(self.listing(kind, **params))["results"]]

    def describe(self, kind, source, path=None, **keys):
        body = {"@type": f"xdm:{kind}", "xdm:sourceSchema": source["$id"], "xdm:sourceVersion": 1}
        keys = {"sourceProperty": path, **keys} if path else keys
        return self.create("descriptors", body | {f"xdm:{key}": value for key, value in keys.items()})

    def identity(self, schema, path, namespace="Email", primary=True):
        keys = {"namespace": namespace, "property": "xdm:code", "isPrimary": primary}
        return self.describe("descriptorIdentity", schema, path, **keys)
