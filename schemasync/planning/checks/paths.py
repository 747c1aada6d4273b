"""Finding the field that a descriptor or an `only` names, and guessing what was meant where there is none."""

import shlex

from schemasync.model.fields import Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import ITEMS, TENANT, FieldPath, dotted
from schemasync.model.refs import Ref, typed_name
from schemasync.model.spelling import suggestion


def field_at(graph: ResourceGraph, ref: Ref, path: FieldPath) -> Field | None:
    """Find a resulting field. Descriptors in real sandboxes pass through an array with or without `[*]`."""
    node = graph.fields(ref)
    for name in path:
        while name != ITEMS and ITEMS in node.children:
            node = node.children[ITEMS]
        if name not in node.children:
            return None
        node = node.children[name]
    return node


def surely_lacks(graph: ResourceGraph, ref: Ref, path: FieldPath) -> bool:
    """Tell whether a field is missing, and could not come from a part that is unknown here."""
    if field_at(graph, ref, path):
        return False
    unknown = graph.unknown_parts(ref)
    if not unknown:
        return True
    parents = [field_at(graph, ref, path[:length]) for length in range(len(path))]
    if any(parent and parent.ref for parent in parents):
        return False
    # A standard resource has no field under _tenant.
    return TENANT in path and all(part.is_standard for part in unknown)


def path_hint(graph: ResourceGraph, ref: Ref, path: FieldPath) -> str:
    fields = graph.fields(ref)
    meant = (TENANT, *path) if fields.find((TENANT, *path)) else path
    guess = suggestion(dotted(meant), (dotted(other) for other, _ in fields.walk()))
    return guess or f"`schemasync describe {shlex.quote(typed_name(ref, graph.resources))}` lists the paths."
