"""`import`: native XDM into short-form files, offline."""

from collections.abc import Hashable, Iterable
from pathlib import Path

from schemasync.errors import ConfigError, InvalidFilesError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.links import complete_references
from schemasync.model.refs import Ref, fold
from schemasync.model.resources import Resource
from schemasync.observing.facts import OfflineFacts
from schemasync.planning.checks.fields import own_fields_finding
from schemasync.planning.standard import StandardResources
from schemasync.project.definitions import Definitions
from schemasync.project.editing.rewriter import Rewriter
from schemasync.project.editing.writable import unwritable
from schemasync.project.environments import environment_problems
from schemasync.project.loading import load_definitions
from schemasync.project.project import Project
from schemasync.syntax import find_files
from schemasync.workflows.adoptable import adoptable
from schemasync.workflows.pull_result import Pulled, PullResult
from schemasync.workflows.validate import usable_definitions
from schemasync.xdm.names import Dialect


def import_xdm(project: Project, paths: Iterable[Path]) -> PullResult:
    """Write a definition for each resource in these files and folders. It never replaces one that the project has."""
    existing = usable_definitions(project)
    imported = _load(project, paths)
    result = PullResult(notes=imported.warnings + imported.notes)
    for resource, source in imported.elsewhere:
        reason = f"{source.item.position()} defines it again, for other environments; copy that document by hand"
        result.skipped.append((resource.title, reason))
    _add_extracted(imported, project, result)
    resources = existing.by_ref | imported.by_ref
    taken: dict[Hashable, Ref] = {Ref(fold(ref.name), ref.kind): ref for ref in existing.by_ref}
    taken |= {_identity(resource): ref for ref, resource in existing.by_ref.items()}
    obstacles = unwritable(imported.by_ref, resources, _schemas_with_fields(imported))
    rewriter = Rewriter(project, resources)
    rewriter.standard_titles = StandardResources(OfflineFacts(project.library)).titles_in(imported.by_ref.values())
    for ref, resource in sorted(imported.by_ref.items()):
        defined = taken.get(_identity(resource)) or taken.get(Ref(fold(ref.name), ref.kind))
        if defined and complete_references(existing.by_ref[defined], resources) == resource:
            result.unchanged += 1
        elif defined:
            result.skipped.append((ref.name, f"{existing.sources[defined].item.position()} defines it differently"))
        elif ref in obstacles:
            reason = obstacles[ref].reason
            if obstacles[ref].missing:
                reason += "; import that document in the same run"
            result.skipped.append((ref.name, reason))
        else:
            result.files.append(Pulled(ref.name, rewriter.add(resource), new=True))
    rewriter.write()
    return result


def _identity(resource: Resource) -> Hashable:
    if resource.in_registry:
        return resource.ref
    return resource.kind, EXTERNAL_KINDS[resource.kind].identity(resource)


def _add_extracted(imported: Definitions, project: Project, result: PullResult) -> None:
    """Turn the extracted namespaces and datasets into resources. They name schemas by the ids of the same files."""
    refs = {str(source.item.data["$id"]): ref for ref, source in imported.sources.items() if "$id" in source.item.data}
    for name, documents in imported.extracted.items():
        resources, skipped = adoptable(EXTERNAL_KINDS[name], documents, Dialect(refs=refs), imported.by_ref, project)
        imported.by_ref |= {resource.ref: resource for resource in resources}
        result.skipped += skipped


def _schemas_with_fields(imported: Definitions) -> dict[Ref, str]:
    reasons = {}
    for ref, resource in imported.by_ref.items():
        if resource.kind == "schema" and resource.root.children:
            finding = own_fields_finding(resource)
            reasons[ref] = f"{finding.message}. {finding.hint}"
    return reasons


def _load(project: Project, paths: Iterable[Path]) -> Definitions:
    files, problems = [], []
    for path in paths:
        if path.resolve().is_relative_to(project.folder.resolve()):
            raise ConfigError(
                f"{path} is in the schemas folder, where it is read as it is. Move it out, then import it."
            )
        if path.is_dir():
            found, in_the_way = find_files(path, path)
            files += found
            problems += in_the_way
        else:
            files.append(path)
    imported = load_definitions(dict.fromkeys(files), Path.cwd(), importing=True)
    problems += environment_problems(imported, project.config.environments)
    if problems or imported.problems:
        raise InvalidFilesError(problems + imported.problems)
    return imported
