"""Taking in what only the sandbox has, while keeping every edit in the files."""

from dataclasses import replace
from typing import Any

from schemasync.model.fields import Field
from schemasync.model.resources import Resource, add_include
from schemasync.xdm.standard_index import PREFIX


def blend(local: Resource, live: Resource) -> Resource:
    """Add to `local` what only `live` has. Nobody can tell which side changed a value, so the files keep theirs."""
    includes = dict(local.includes)
    for ref, only in live.includes.items():
        add_include(includes, ref, only)
    descriptors = dict(local.descriptors)
    for key, descriptor in live.descriptors.items():
        if not (descriptor.primary and local.primary_identity):
            descriptors.setdefault(key, descriptor)
    return replace(
        local,
        root=_blend_field(local.root, live.root),
        includes=includes,
        classes=tuple(sorted({*local.classes, *live.classes})),
        profile=local.profile or live.profile,
        without_identity=local.without_identity or live.without_identity,
        descriptors=descriptors,
    )


def _blend_field(local: Field, live: Field) -> Field:
    if (local.type, local.ref) != (live.type, live.ref):
        return local
    attributes = dict(local.attributes)
    for key, value in live.attributes.items():
        attributes[key] = _blend_value(key, attributes[key], value) if key in attributes else value
    children = dict(local.children)
    spellings = {name.lower() for name in children}
    for name, child in live.children.items():
        if name in children:
            children[name] = _blend_field(children[name], child)
        elif name.lower() not in spellings:
            children[name] = child
    return replace(local, attributes=attributes, children=children)


def _blend_value(key: str, local: Any, live: Any) -> Any:
    if key == "enum" and isinstance(local, list) and isinstance(live, list):
        return local + [value for value in live if value not in local]
    if key == "required" and isinstance(local, list) and isinstance(live, list):
        return sorted({*local, *live})
    if key == "meta:enum" and isinstance(local, dict) and isinstance(live, dict):
        return local | {value: label for value, label in live.items() if value not in local}
    return local


def rebase(written: Any, old: Any, new: Any) -> Any:
    """Write `new` in the user's spelling wherever it agrees with `old`. `written` is their spelling of `old`."""
    if old == new:
        return written
    if isinstance(new, dict) and "type" in new:
        written, old = ({"type": value} if isinstance(value, str) else value for value in (written, old))
    if isinstance(written, list) and isinstance(old, list) and isinstance(new, list):
        return _rebase_list(written, old, new)
    if not (isinstance(written, dict) and isinstance(old, dict) and isinstance(new, dict)):
        return new
    result = {key: value for key, value in written.items() if key in new or key not in old}
    for key, value in new.items():
        if key in written and key in old:
            result[key] = rebase(written[key], old[key], value)
        elif old.get(key) != value:
            result[key] = value
    return result


def _rebase_list(written: list[Any], old: list[Any], new: list[Any]) -> list[Any]:
    """Keep each item in its place, also one that changes, so that its comments stay with it. New ones come last."""
    result, remaining = [], list(new)
    for item in written:
        if item in remaining:
            remaining.remove(item)
            result.append(item)
            continue
        for successor in remaining:
            if _target(successor) == _target(item) and successor not in written:
                remaining.remove(successor)
                result.append(item if successor in old else successor)
                break
    return result + remaining


def _target(item: Any) -> Any:
    """Return what a list's item refers to, however it is spelled, or else the item itself."""
    if not isinstance(item, dict):
        return item
    if "adobe" in item:
        return f"{PREFIX}{item['adobe']}"
    for key in ("ref", "to"):
        if key in item:
            return _target(item[key])
    return item
