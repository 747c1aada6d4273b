"""`keep_extras`: planning so that what only the sandbox has stays there."""

from dataclasses import replace

from schemasync.model.edits import Edit
from schemasync.model.extras import with_extras
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.structure import shape_findings
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.diff.fields import without_guesses
from schemasync.planning.diff.resources import resource_edits


def keeping_extras(comparison: Comparison) -> Comparison:
    """Return the comparison in which each resource of the files keeps the extras of its live version."""
    before, defined = comparison.before.resources, comparison.after.resources
    deleted = before.keys() - defined.keys()
    edited = [ref for ref in comparison.changed if ref in before and ref in defined]
    after = dict(defined)
    for ref in edited:
        after[ref] = with_extras(defined[ref], before[ref], deleted)
    after |= _without_stranded_descriptors(comparison, after, edited)
    return replace(
        comparison,
        after=ResourceGraph(after, comparison.standard.found),
        changed=[ref for ref in comparison.changed if ref in comparison.retitled or before.get(ref) != after.get(ref)],
        keeps_extras=True,
        bare={ref: defined[ref] for ref in edited if after[ref] != defined[ref]},
    )


def _without_stranded_descriptors(
    comparison: Comparison, after: dict[Ref, Resource], edited: list[Ref]
) -> dict[Ref, Resource]:
    """Let an extra descriptor go with its field, as it must when the field's group is deleted."""
    before, defined = comparison.before, comparison.after.resources
    owners = {ref for ref in edited if after[ref].descriptors.keys() != defined[ref].descriptors.keys()}
    if not owners:
        return {}
    comparison.look_up_standard(owners)
    graph = ResourceGraph(after, comparison.standard.found)
    if shape_findings(before, owners) or shape_findings(graph, owners):
        return {}
    resources = {}
    for ref in owners:
        descriptors = {}
        for key, descriptor in after[ref].descriptors.items():
            lost = [path for path in descriptor.paths if not graph.fields(ref).find(path)]
            if key in defined[ref].descriptors or not any(map(before.fields(ref).find, lost)):
                descriptors[key] = descriptor
        resources[ref] = replace(after[ref], descriptors=descriptors)
    return resources


def kept_extras(comparison: Comparison) -> list[Edit]:
    """List the extras that a comparison keeps, each as the edit that would remove it."""
    extras = []
    for ref, bare in comparison.bare.items():
        edits = without_guesses(resource_edits(comparison.after.resources[ref], bare))
        extras += [edit for edit in edits if edit.action == "remove"]
    return extras


class ExtrasOffer:
    """Offers `keep_extras` for the edits that it would spare an environment."""

    def __init__(self, comparison: Comparison, environment: str) -> None:
        self._environment = environment
        extras = [] if comparison.keeps_extras else kept_extras(keeping_extras(comparison))
        self._spared = {(edit.location, edit.subject) for edit in extras}

    def after(self, remedy: str, edit: Edit) -> str:
        """Return the remedy, followed by the offer if that would help."""
        is_rename = edit.subject == "field name"
        subject = "field" if is_rename else edit.subject
        if (edit.action != "remove" and not is_rename) or (edit.location, subject) not in self._spared:
            return remedy
        offer = (
            "If it is an experiment that should stay in this sandbox alone, "
            f"set `keep_extras: true` under `environments.{self._environment}` in schemasync.yaml."
        )
        return f"{remedy} {offer}".lstrip()
