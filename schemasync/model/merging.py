"""Merging field trees the way `allOf` does: deeply, the strictest constraint winning."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from schemasync.model.fields import LOWER_BOUNDS, UPPER_BOUNDS, Field, Json, is_number
from schemasync.model.paths import FieldPath


@dataclass(frozen=True)
class Clash:
    """Two owners disagree at a path: on its `type`, or on the `case` of its last name."""

    about: str
    path: FieldPath
    owners: tuple[str, str]
    claims: tuple[str, str]


def merge(parts: Sequence[tuple[str, Field]], clashes: list[Clash], path: FieldPath = ()) -> Field:
    """One tree from several, each given with its owner. On a clash the first owner's type stands."""
    first_owner, first = parts[0]
    if len(parts) == 1 or all(node is first for _, node in parts):
        return first
    attributes: Json = {}
    groups: dict[str, list[tuple[str, Field]]] = {}
    spellings: dict[str, tuple[str, str]] = {}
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
    children = {
        name: group[0][1] if len(group) == 1 else merge(group, clashes, (*path, name)) for name, group in groups.items()
    }
    # One part may require a field that another defines.
    demanded = attributes.pop("required", ())
    children |= {name: replace(children[name], required=True) for name in demanded if name in children}
    if strangers := [name for name in demanded if name not in children]:
        attributes["required"] = strangers
    return Field(first.type, attributes, children, any(node.required for _, node in parts), first.ref)


def _strictest(key: str, one: object, other: object) -> object:
    if isinstance(one, int | float) and isinstance(other, int | float) and is_number(one):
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
        if below := [path[1:] for path in only if path[0] == name]:
            kept = narrow(child, below)
            if kept is child or kept.children or child.type == "ref":
                children[name] = kept
    return Field(node.type, node.attributes, children, node.required, node.ref)
