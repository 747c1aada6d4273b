"""How much of each field group a schema takes: all of it, or only the fields that its rows list."""

from schemasync.importing import exported
from schemasync.importing.adobe import Adobe
from schemasync.importing.sheets.cells import read_flag
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.field_paths import parents_of
from schemasync.importing.sheets.outlines import Outline
from schemasync.model.fields import Field
from schemasync.model.paths import CONTAINED, TENANT, FieldPath
from schemasync.model.refs import Ref, by_id, is_standard
from schemasync.model.resources import BEHAVIORS, Includes, add_include


def standard_inclusions(outline: Outline, adobe: Adobe) -> Includes:
    includes: Includes = {}
    everything = {entry.path for entry in outline.entries}
    parents = parents_of(everything)
    for ref, entries in _by_standard_group(outline).items():
        standard = adobe.get(ref)
        first = entries[0].row
        own = {entry.path for entry in entries}
        if any(_takes_whole(entry, ref) for entry in entries):
            includes[ref] = ()
        elif first.filled("origin") and (standard is None or _has_all(standard.root, everything | parents)):
            # aepp lists every field of a group, even of one that the schema takes only a part of.
            includes[ref] = ()
            if standard is None:
                first.table.note("each standard group was taken whole, as aepp lists it", "To narrow one, add `only`.")
        elif standard and first.table.layout in ("export", "aepp"):
            only = _outermost_complete(standard.root, (), own | parents_of(own))
            unknown = [path for path in own - parents if standard.root.find(path) is None]
            add_include(includes, ref, (*only, *unknown))
        elif own - parents:
            add_include(includes, ref, tuple(own - parents))
    return includes


def _by_standard_group(outline: Outline) -> dict[Ref, list[Entry]]:
    listed: dict[Ref, list[Entry]] = {}
    for entry in outline.entries:
        if entry.source and entry.source != outline.base and not entry.is_custom:
            listed.setdefault(entry.source, []).append(entry)
        for name in entry.row.read("other groups", exported.read_list) or ():
            if is_standard(name) and by_id(name) not in (outline.base, *BEHAVIORS.values()):
                listed.setdefault(by_id(name), []).append(entry)
    return listed


def _takes_whole(entry: Entry, ref: Ref) -> bool:
    return entry.source == ref and (not entry.path or bool(entry.row.read("whole group", read_flag)))


def custom_selection(root: Field, listed: set[FieldPath]) -> tuple[FieldPath, ...]:
    """Return the paths that a schema takes from a group of the sheet, or none if it takes them all."""
    named = listed | parents_of(listed)
    if _has_all(root, named):
        return ()
    return tuple(sorted(_outermost_complete(root, (), named)))


def _has_all(node: Field, listed: set[FieldPath], path: FieldPath = ()) -> bool:
    """Tell whether all fields below a node are listed. A field stands for all in it if none of that is listed."""
    below = [(child, (*path, name)) for name, child in node.children.items()]
    if path and not any(at in listed for _, at in below):
        return True
    return all((at in listed or at[-1] in CONTAINED) and _has_all(child, listed, at) for child, at in below)


def _outermost_complete(node: Field, path: FieldPath, listed: set[FieldPath]) -> list[FieldPath]:
    """List the fewest paths that stand for the listed fields."""
    found = []
    for name, child in node.children.items():
        below = (*path, name)
        if below not in listed:
            continue
        if name != TENANT and _has_all(child, listed, below):
            found.append(below)
        else:
            found += _outermost_complete(child, below, listed)
    return found
