"""Native descriptors, to and from the model."""

from dataclasses import replace
from typing import Any

from schemasync.model import descriptors as types
from schemasync.model.alignment import same_descriptor
from schemasync.model.descriptors import Descriptor, DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.paths import dotted, parse_path
from schemasync.model.refs import Ref
from schemasync.xdm.fields import authored
from schemasync.xdm.layout import MalformedError, listed
from schemasync.xdm.names import Dialect

SERVER_KEYS = frozenset(
    {"@id", "imsOrg", "version", "created", "updated", "createdUser", "updatedUser", "createdClient"}
    | {"meta:containerId", "meta:sandboxId", "meta:sandboxType", "meta:registryMetadata", "meta:resourceType"}
)
_NOT_VALUES = SERVER_KEYS | {
    "@type",
    "xdm:sourceSchema",
    "xdm:sourceProperty",
    "xdm:sourceVersion",
    "xdm:destinationVersion",
}
_TEXT_KEYS = ("xdm:destinationSchema", *types.NAMESPACE_KEYS)
_LIST_KEYS = ("xdm:destinationProperty", "xdm:excludeProperty", "xdm:labels")


def read_descriptor(document: Json, dialect: Dialect) -> list[Descriptor]:
    """Read a native descriptor. It gives one for each path where a list of paths is only a shorthand."""
    type_name, pointers = document.get("@type"), listed(document.get("xdm:sourceProperty"))
    if not isinstance(type_name, str):
        raise MalformedError("a descriptor needs a @type")
    values = types.type_named(type_name).without_defaults(authored(document, _NOT_VALUES))
    if "meta:excludeMetaEnum" in values:
        values["xdm:excludeMetaEnum"] = values.pop("meta:excludeMetaEnum")
    if isinstance(values.get("xdm:namespace"), int):
        values["xdm:namespace"] = str(values["xdm:namespace"])
    texts = pointers + [values[key] for key in _TEXT_KEYS if key in values]
    for key in _LIST_KEYS:
        texts += listed(values.get(key))
    if not all(isinstance(text, str) for text in texts):
        raise MalformedError("a descriptor's paths, namespaces, labels and schemas must be text")
    if type_name == types.IDENTITY:
        # `xdm:id` often comes with a code, so the namespace alone tells which of the two it is.
        values.pop("xdm:property", None)
    if "xdm:destinationSchema" in values:
        values["xdm:destinationSchema"] = dialect.read_ref(values["xdm:destinationSchema"], "schema").name
    if "xdm:destinationProperty" in values:
        values["xdm:destinationProperty"] = _one_or_list(
            [dotted(dialect.read_path(pointer)) for pointer in listed(values["xdm:destinationProperty"])]
        )
    if "xdm:excludeProperty" in values:
        excluded = listed(values["xdm:excludeProperty"])
        values["xdm:excludeProperty"] = sorted(dotted(dialect.read_path(pointer)) for pointer in excluded)
    if "xdm:labels" in values:
        values["xdm:labels"] = sorted(set(listed(values["xdm:labels"])))
    if isinstance(values.get("meta:enum"), dict):
        values["meta:enum"] = {key: _english(label) for key, label in values["meta:enum"].items()}
    paths = tuple(filter(None, map(dialect.read_path, pointers)))
    if types.type_named(type_name).splits and len(paths) > 1:
        return [Descriptor(type_name, (path,), values) for path in paths]
    return [Descriptor(type_name, paths, values)]


def _one_or_list(paths: list[str]) -> str | list[str]:
    """Spell a list of one path as that path, which means the same."""
    return paths[0] if len(paths) == 1 else paths


def _english(label: Any) -> Any:
    return label["en_us"] if isinstance(label, dict) and list(label) == ["en_us"] else label


def add_descriptor(found: dict[DescriptorKey, Descriptor], descriptor: Descriptor) -> DescriptorKey:
    """Add a descriptor, and return its key. Labels on one field add up; any other that differs is kept as a second."""
    earlier = found.get(descriptor.key)
    if earlier and descriptor.type == types.LABEL:
        labels = sorted({*earlier.values.get("xdm:labels", ()), *descriptor.values.get("xdm:labels", ())})
        found[descriptor.key] = replace(earlier, values=earlier.values | {"xdm:labels": labels})
    elif earlier and not (same_descriptor(earlier, descriptor) and same_descriptor(descriptor, earlier)):
        descriptor = replace(descriptor, second=True)
    found.setdefault(descriptor.key, descriptor)
    return descriptor.key


def write_descriptor(descriptor: Descriptor, owner: Ref, dialect: Dialect) -> Json:
    body: Json = {"@type": descriptor.type, "xdm:sourceSchema": dialect.write_ref(owner), "xdm:sourceVersion": 1}
    pointers = [dialect.write_path(path) for path in descriptor.paths]
    if pointers:
        body["xdm:sourceProperty"] = pointers if descriptor.type == types.PRIMARY_KEY else _one_or_list(pointers)
    body |= descriptor.values
    if descriptor.type == types.IDENTITY:
        body["xdm:property"] = "xdm:id" if (descriptor.namespace or "").isdigit() else "xdm:code"
        body["xdm:isPrimary"] = descriptor.primary
    if descriptor.destination:
        body |= {"xdm:destinationSchema": dialect.write_ref(descriptor.destination), "xdm:destinationVersion": 1}
    if "xdm:destinationProperty" in body:
        paths = listed(body["xdm:destinationProperty"])
        body["xdm:destinationProperty"] = _one_or_list([dialect.write_path(parse_path(path)) for path in paths])
    if "xdm:excludeProperty" in body:
        body["xdm:excludeProperty"] = [dialect.write_path(parse_path(path)) for path in body["xdm:excludeProperty"]]
    return body
