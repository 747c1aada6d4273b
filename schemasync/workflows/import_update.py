"""What `import --update` makes of a definition, given the imported version of it."""

from dataclasses import replace
from typing import NamedTuple

from schemasync.model.alignment import align
from schemasync.model.edits import Edit
from schemasync.model.fields import Field
from schemasync.model.resources import Resource
from schemasync.planning.diff.fields import without_guesses
from schemasync.planning.diff.resources import resource_edits
from schemasync.project.editing.blending import blend

_TEXTS = ("title", "description")


class NextVersion(NamedTuple):
    outcome: Resource
    #: What it gains from the import.
    taken: list[Edit]
    #: Where it still differs from the import.
    kept: list[Edit]


def next_version(ours: Resource, theirs: Resource) -> NextVersion:
    """Add what only the import has, and list the differences that remain."""
    other_types = [edit for edit in _edits(align(theirs, ours), ours) if edit.subject == "field type"]
    # Blending and comparing both stop at a field of another type, and would miss its texts.
    theirs = replace(theirs, root=_in_our_types(theirs.root, ours.root))
    outcome = blend(ours, theirs)
    return NextVersion(outcome, _edits(ours, outcome), other_types + _edits(align(theirs, outcome), outcome))


def _edits(before: Resource, after: Resource) -> list[Edit]:
    return list(without_guesses(resource_edits(before, after)))


def _in_our_types(theirs: Field, ours: Field) -> Field:
    """Copy an imported field. Where a type differs, it gets the project's, with the constraints that go with that."""
    if (theirs.type, theirs.ref) != (ours.type, ours.ref):
        constraints = {key: value for key, value in ours.attributes.items() if key not in _TEXTS}
        texts = {key: value for key, value in theirs.attributes.items() if key in _TEXTS}
        return replace(ours, attributes=constraints | texts, required=theirs.required)
    children = dict(theirs.children)
    for name in children.keys() & ours.children.keys():
        children[name] = _in_our_types(children[name], ours.children[name])
    return replace(theirs, children=children)
