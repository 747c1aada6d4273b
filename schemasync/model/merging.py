"""Merging field trees the way `allOf` does: deeply, the strictest constraint winning."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from schemasync.model.fields import LOWER_BOUNDS, UPPER_BOUNDS, Field, Json, is_number
from schemasync.model.paths import FieldPath
from schemasync.model.refs import Ref

#: A field, with the resource that defines it.
OwnedField = tuple[Ref, Field]

_ONE_OWNER = Ref("", "")


@dataclass(frozen=True)
class Clash:
    """Two owners disagree at a path: on its type, or on the letter case of its last name."""

    about: Literal["type", "case"]
    path: FieldPath
    owners: tuple[Ref, Ref]
    claims: tuple[str, str]


def merge(parts: Sequence[OwnedField], clashes: list[Clash], path: FieldPath = ()) -> Field:
    """Make one tree from several. Where they disagree, keep the first one's type and add to `clashes`."""
    first_owner, first = parts[0]
    if len(parts) == 1 or all(node is first for _, node in parts):
        return first
    attributes: Json = {}
    groups: dict[str, list[OwnedField]] = {}
    spellings: dict[str, tuple[Ref, str]] = {}
    for owner, node in parts:
        if node.type != first.type:
            if "ref" not in (node.type, first.type):
                clashes.append(Clash("type", path, (first_owner, owner), (first.type, node.type)))
            continue
        for key, value in node.attributes.items():
            attributes[key] = _strictest(key, attributes[key], value) if key in attributes else value
        for name, child in node.children.items():
            groups.setdefault(name, []).append((owner, child))
            other_owner, spelling = spellings.setdefault(name.lower(), (owner, name))
            if spelling != name and other_owner != owner:
                clashes.append(Clash("case", (*path, name), (other_owner, owner), (spelling, name)))
    children = {}
    for name, group in groups.items():
        children[name] = group[0][1] if len(group) == 1 else merge(group, clashes, (*path, name))
    # One part may require a field that another defines.
    for name in attributes.pop("required", None) or ():
        if name in children:
            children[name] = replace(children[name], required=True)
        else:
            attributes.setdefault("required", []).append(name)
    return Field(first.type, attributes, children, any(node.required for _, node in parts), first.ref)


def merge_own(fields: Iterable[Field], clashes: list[Clash], path: FieldPath = ()) -> Field:
    """Merge several definitions of a field that all belong to one resource."""
    return merge([(_ONE_OWNER, field) for field in fields], clashes, path)


def _strictest(key: str, one: Any, other: Any) -> Any:
    if is_number(one) and is_number(other):
        if key in LOWER_BOUNDS:
            return max(one, other)
        if key in UPPER_BOUNDS:
            return min(one, other)
    if key == "enum" and isinstance(one, list) and isinstance(other, list):
        return [value for value in one if value in other]
    if key == "required" and isinstance(one, list) and isinstance(other, list):
        return sorted({*one, *other})
    if key == "meta:enum" and isinstance(one, dict) and isinstance(other, dict):
        return other | one
    return one


def narrow(node: Field, only: Sequence[FieldPath]) -> Field:
    """Keep the given paths with all below them. No paths keeps everything."""
    if not only or () in only:
        return node
    children = {}
    for name, child in node.children.items():
        below = [path[1:] for path in only if path[0] == name]
        if not below:
            continue
        kept = narrow(child, below)
        if kept is child or kept.children or child.type == "ref":
            children[name] = kept
    return Field(node.type, node.attributes, children, node.required, node.ref)
