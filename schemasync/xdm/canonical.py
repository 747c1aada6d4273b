"""One spelling for all the layouts and orders in which the registry may serve the same content."""

from dataclasses import replace

from schemasync.model.descriptors import NAMESPACE_KEYS
from schemasync.model.fields import Field, Json
from schemasync.model.refs import Kind
from schemasync.model.resources import Resource
from schemasync.xdm.descriptors import SERVER_KEYS
from schemasync.xdm.names import Dialect, tenant_key_of, title_of
from schemasync.xdm.resources import read_resource, write_resource


def read_with_ids(document: Json, kind: Kind, tenant: str) -> Resource:
    """Read a document with ids for references, so that it stays the same when other resources are retitled."""
    dialect = Dialect(tenant_key_of(document) or f"_{tenant}")
    return read_resource(document, kind, dialect, title_of(document))


def canonical_resource(resource: Resource) -> Json:
    """Write a resource for its fingerprint. Saved plans hold such fingerprints, so the result must never change."""
    attributes = resource.root.attributes
    if resource.base and not resource.base.is_standard:
        # Inherited from the class, so it moves when the class does.
        attributes = {key: value for key, value in attributes.items() if key != "required"}
    root = _sorted(replace(resource.root, attributes=attributes))
    return write_resource(replace(resource, root=root, includes=dict(sorted(resource.includes.items()))), Dialect())


def canonical_descriptor(raw: Json) -> Json:
    content = {key: value for key, value in raw.items() if key not in SERVER_KEYS}
    return content | {key: str(content[key]).lower() for key in NAMESPACE_KEYS if key in content}


def _sorted(field: Field) -> Field:
    return replace(field, children={name: _sorted(child) for name, child in sorted(field.children.items())})
