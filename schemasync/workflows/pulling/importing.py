"""`import`: native XDM into short-form files, offline."""

from collections.abc import Iterable
from pathlib import Path

from schemasync.errors import ConfigError, InvalidFilesError
from schemasync.model.links import complete_references
from schemasync.model.resources import fold
from schemasync.project.loading import load_definitions
from schemasync.project.project import Project
from schemasync.syntax import find_files
from schemasync.workflows.pulling.result import Pulled, PullResult
from schemasync.workflows.pulling.rewriting import Rewriter
from schemasync.workflows.pulling.selection import unusable
from schemasync.workflows.validating import usable_definitions


def import_xdm(project: Project, paths: Iterable[Path]) -> PullResult:
    """Never replaces a definition that the project has."""
    existing = usable_definitions(project)
    found, problems = [], []
    for path in paths:
        if path.resolve().is_relative_to(project.folder.resolve()):
            raise ConfigError(
                f"{path} is in the schemas folder, where it is read as it is. Move it out, then import it."
            )
        files, faults = find_files(path, path) if path.is_dir() else ([path], [])
        found += files
        problems += faults
    imported = load_definitions(dict.fromkeys(found), Path.cwd())
    if problems := problems + imported.problems:
        raise InvalidFilesError(problems)
    result = PullResult(notes=imported.notes)
    resources = existing.resources | imported.resources
    taken = {fold(title): title for title in existing.resources}
    skipped = unusable(imported.resources, resources, {})
    rewriter = Rewriter(project, resources)
    for title, resource in sorted(imported.resources.items()):
        if twin := taken.get(fold(title)):
            if complete_references(existing.resources[twin], resources) == resource:
                result.unchanged += 1
            else:
                result.skipped.append((title, f"{existing.sources[twin].place.position()} defines it differently"))
        elif title in skipped:
            advice = "; import that document in the same run" * skipped[title].endswith("which is missing")
            result.skipped.append((title, skipped[title] + advice))
        else:
            result.files.append(Pulled(title, rewriter.add(resource), new=True))
    rewriter.write()
    return result
