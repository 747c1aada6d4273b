"""The edit of the project's files that a plan's remedies add up to."""

from collections.abc import Mapping

from schemasync.errors import SchemasyncError
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.diff.comparison import Comparison
from schemasync.project.editing.rewriter import Rewriter
from schemasync.project.project import Project


def remedy_diff(project: Project, comparison: Comparison, fixed: Mapping[Ref, Resource]) -> str:
    """Show as a diff what it takes for the files to hold these resources. Empty if a file cannot be edited in place."""
    rewriter = Rewriter(project, {**comparison.after.resources, **fixed}, comparison.standard.ids)
    try:
        for ref, resource in fixed.items():
            rewriter.change(
                project.definitions.sources[ref], comparison.wanted[ref], comparison.as_defined(ref), resource
            )
        return rewriter.diff()
    except SchemasyncError:
        return ""
