"""Opening a project whose files can all be read."""

from pathlib import Path

from schemasync.errors import InvalidFilesError
from schemasync.project.definitions import Definitions
from schemasync.project.project import Project, find_root, open_project


def load(path: str | Path = ".") -> Project:
    """Read the project at or above `path`. Raises InvalidFilesError if any of its files cannot be read."""
    project = open_project(find_root(Path(path)))
    usable_definitions(project)
    return project


def usable_definitions(project: Project) -> Definitions:
    """Return the project's definitions, or raise InvalidFilesError with all that is wrong if any cannot be read."""
    if project.definitions.problems:
        # Imported here, because a plan that finds no change never needs the checks.
        from schemasync.workflows.validate import validate

        raise InvalidFilesError(validate(project).errors)
    return project.definitions
