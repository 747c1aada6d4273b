"""Reading native XDM for `import`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from schemasync.errors import InvalidFilesError, Problem
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.fields import own_fields_finding
from schemasync.project.definitions import Definitions
from schemasync.project.environments import environment_problems
from schemasync.project.loading import load_definitions
from schemasync.project.project import Project
from schemasync.syntax import find_files
from schemasync.workflows.adoptable import adoptable
from schemasync.workflows.import_formats import may_be_json_schema, with_format_advice
from schemasync.xdm.names import Dialect

_AS_RECORD = "If it is the JSON Schema of a record, undo this import and give `--as json-schema`."


@dataclass
class Native:
    """The resources of some native documents. One that cannot be written is skipped, and does not stop the others."""

    resources: dict[Ref, Resource] = field(default_factory=dict)
    #: Why each of some resources cannot be written.
    obstacles: dict[Ref, str] = field(default_factory=dict)
    #: The title of each document that gave no resource, and the reason.
    skipped: list[tuple[str, str]] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)


def read_native_files(project: Project, paths: list[Path]) -> Native:
    """Read these files and folders together, since their documents find each other by `$id`."""
    imported = _load(project, paths)
    native = Native(imported.by_ref, notes=imported.warnings + imported.notes)
    for resource, source in imported.elsewhere:
        reason = f"{source.item.position()} defines it again, for other environments; copy that document by hand"
        native.skipped.append((resource.title, reason))
    _add_extracted(imported, project, native)
    for ref, resource in native.resources.items():
        if resource.kind == "schema" and resource.root.children:
            finding = own_fields_finding(resource)
            native.obstacles[ref] = f"{finding.message}. {finding.hint}"
    for ref, source in imported.sources.items():
        if ref.kind == "datatype" and "kind" not in source.item.data and may_be_json_schema(source.item.data):
            native.notes.append(Problem(f'"{ref}" was read as an XDM data type', _AS_RECORD, source.item.position()))
    return native


def _add_extracted(imported: Definitions, project: Project, native: Native) -> None:
    """Turn the extracted namespaces and datasets into resources. They name schemas by the ids of the same files."""
    refs = {str(source.item.data["$id"]): ref for ref, source in imported.sources.items() if "$id" in source.item.data}
    for name, documents in imported.extracted.items():
        resources, skipped = adoptable(EXTERNAL_KINDS[name], documents, Dialect(refs=refs), native.resources, project)
        native.resources |= {resource.ref: resource for resource in resources}
        native.skipped += skipped


def _load(project: Project, paths: Iterable[Path]) -> Definitions:
    files, problems = [], []
    for path in paths:
        if path.is_dir():
            found, in_the_way = find_files(path, path)
            files += found
            problems += in_the_way
        else:
            files.append(path)
    imported = load_definitions(dict.fromkeys(files), Path.cwd(), importing=True)
    problems += environment_problems(imported, project.config.environments)
    if problems or imported.problems:
        raise InvalidFilesError(with_format_advice(problems + imported.problems, files))
    return imported
