"""The edit of the project's files that a plan's remedies add up to."""

from collections.abc import Mapping

from schemasync.errors import SchemasyncError
from schemasync.model.links import complete_references
from schemasync.model.refs import Ref
from schemasync.model.renaming import with_includes_resolved
from schemasync.model.resources import Resource
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.verdicts.fixes import has_content
from schemasync.project.editing.rewriter import Rewriter
from schemasync.project.project import Project
from schemasync.project.short_form import read_short
from schemasync.project.sources import Source


def remedy_diff(project: Project, comparison: Comparison, fixed: Mapping[Ref, Resource]) -> str:
    """Show as a diff what it takes for the files to hold these resources. Empty if a file cannot be edited in place."""
    resources = {**comparison.after.resources, **fixed}
    rewriter = Rewriter(project, resources, comparison.standard.ids)
    try:
        for ref, resource in fixed.items():
            source, stated = project.definitions.sources[ref], comparison.wanted[ref]
            if stated.absent and not source.dialect:
                resource = _without_absent(source, resources) or resource
            rewriter.change(source, stated, comparison.as_defined(ref), resource)
        return rewriter.diff()
    except SchemasyncError:
        return ""


def _without_absent(source: Source, resources: Mapping[Ref, Resource]) -> Resource | None:
    """Read what a definition says beside `absent`, which may hold edits. Returns None if that defines nothing."""
    data = {key: value for key, value in source.item.data.items() if key != "absent"}
    try:
        resource = read_short(data, source.item.document, source.item.prefix, lambda name: (name, {}))
    except SchemasyncError:
        return None
    if not has_content(resource):
        return None
    return complete_references(with_includes_resolved(resource, resources), resources)
