"""Rebuilding a schema that was saved in resolved (xed-full) form, which has its fields but not its `allOf`."""

from collections.abc import Mapping

from schemasync.model.fields import Field, Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import TENANT, FieldPath
from schemasync.model.refs import NS, Ref
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.xdm.fields import FieldReader
from schemasync.xdm.layout import MalformedError, listed
from schemasync.xdm.names import Dialect

_IDENTITY_MAP = f"{NS}/xdm/context/identitymap"
#: What `meta:extends` lists because a class includes it.
_CLASS_PARTS = {
    *(behavior.name for behavior in BEHAVIORS.values()),
    f"{NS}/xdm/common/auditable",
    f"{NS}/xdm/common/extensible",
    _IDENTITY_MAP,
}


def is_resolved(data: Json) -> bool:
    return "properties" in data and "allOf" not in data


def with_all_of(data: Json, dialect: Dialect, resources: Mapping[Ref, Resource]) -> Json:
    """Return the stored form of a resolved schema. Raises MalformedError if the documents at hand do not prove it."""
    class_id = data.get("meta:class")
    if not isinstance(class_id, str):
        raise _not_enough("it names no class")
    extended = [str(ref) for ref in listed(data.get("meta:extends"))]
    parts = [dialect.read_ref(ref, "fieldgroup") for ref in extended if ref != class_id and ref not in _CLASS_PARTS]
    base = dialect.read_ref(class_id, "class")
    graph = ResourceGraph(resources, {})
    # `meta:extends` also lists what the schema's parts include.
    indirect = {part for user in (base, *parts) for part in graph.with_parts(user) - {user}}
    groups = [part for part in parts if part not in indirect]
    for ref in (*groups, base):
        if ref not in resources and (ref != base or not ref.is_standard):
            raise _not_enough(f"nothing here shows which fields of {ref} it takes")

    fields = FieldReader(data, dialect).read_object(data, (), {})
    own: set[FieldPath] = set()
    for ref in graph.with_parts(base, *groups) & resources.keys():
        if ref.kind != "datatype":
            own |= _paths(resources[ref].root)
    if not own <= _paths(fields) or any(TENANT in path for path in _paths(fields) - own):
        raise _not_enough("its fields are not those of its class and field groups")

    ids = [class_id, *map(dialect.write_ref, groups)]
    if _IDENTITY_MAP in extended and "identityMap" in fields.children and BEHAVIORS["record"].name in extended:
        ids.append(_IDENTITY_MAP)
    # A resolved `required` also holds what the field groups require.
    stored = {key: value for key, value in data.items() if key not in ("properties", "required")}
    required = [name for name in listed(data.get("required")) if _is_own_requirement(name, dialect, groups, resources)]
    return stored | {"allOf": [{"$ref": resource_id} for resource_id in ids], "required": required}


def _paths(root: Field) -> set[FieldPath]:
    return {path for path, _ in root.walk()}


def _is_own_requirement(name: object, dialect: Dialect, groups: list[Ref], resources: Mapping[Ref, Resource]) -> bool:
    fields = [resources[ref].root.find(dialect.read_name(str(name))) for ref in groups]
    return not any(field and field.required for field in fields)


def _not_enough(reason: str) -> MalformedError:
    hint = (
        "Use the reply of GET /rpc/export/ID, or of a lookup with Accept: application/vnd.adobe.xed+json; version=1. "
        "`schemasync pull` needs neither."
    )
    return MalformedError(f"this is a resolved (xed-full) schema that cannot be rebuilt: {reason}", hint=hint)
