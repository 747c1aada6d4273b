"""`import`: native XDM, spreadsheets, SQL, JSON Schema and sample records into short-form files, offline."""

from collections.abc import Iterable
from pathlib import Path

from schemasync.errors import InvalidFilesError, Position, Problem
from schemasync.importing.draft import Draft, Request
from schemasync.model.arguments import as_paths
from schemasync.model.paths import dotted
from schemasync.planning.diff.resources import resource_edits
from schemasync.project.editing.blending import blend
from schemasync.project.loading import display_name
from schemasync.project.project import Project, open_project
from schemasync.workflows.import_formats import Format, check_options, sort_by_format
from schemasync.workflows.import_native import Native, read_native_files
from schemasync.workflows.import_writing import ImportResult, write_import
from schemasync.workflows.load import usable_definitions


def import_files(
    project: Project,
    paths: str | Path | Iterable[str | Path],
    *,
    title: str | None = None,
    class_name: str | None = None,
    as_: str | None = None,
    sheet: str | None = None,
    dialect: str | None = None,
    update: bool = False,
) -> ImportResult:
    """Write a definition for each resource that these files describe. If there is any error, nothing is written.

    A definition that the project has is left alone, unless `update` is set: then it gains what it lacks.
    `project` does not show what was written; load it again.
    """
    # An earlier import may have written files since the caller read them.
    project = open_project(project.root)
    by_format = sort_by_format(project, map(Path, as_paths(paths)), as_)
    options = {"--title": title, "--class": class_name, "--as": as_, "--sheet": sheet, "--dialect": dialect}
    check_options(by_format, options)
    existing = usable_definitions(project).by_ref
    native = Native()
    if "xdm" in by_format:
        native = read_native_files(project, by_format.pop("xdm"))
    request = Request(title and title.strip(), class_name, sheet, dialect, project.library, native.resources | existing)
    return write_import(project, native, _read_all(by_format, request), update)


def _read_all(by_format: dict[Format, list[Path]], request: Request) -> Draft:
    """Read every file, so that the errors of all are reported at once."""
    whole = Draft()
    problems: list[Problem] = []
    for name, paths in by_format.items():
        # Tables refer to each other across files, and several samples describe one kind of record.
        batches = [paths] if name in ("sql", "sample") else [[path] for path in paths]
        for batch in batches:
            try:
                problems += _add(whole, _read(name, batch, request), batch[0])
            except InvalidFilesError as error:
                problems += error.problems
    if problems:
        raise InvalidFilesError(problems)
    return whole


def _read(name: Format, paths: list[Path], request: Request) -> Draft:
    # Each reader brings libraries that the others do not need.
    if name == "sheet":
        from schemasync.importing.sheets import read_sheets

        return read_sheets(paths[0], request)
    if name == "sql":
        from schemasync.importing.sql import read_sql

        return read_sql(paths, request)
    if name == "json-schema":
        from schemasync.importing.json_schema import read_json_schema

        return read_json_schema(paths[0], request)
    from schemasync.workflows.import_samples import read_samples

    return read_samples(paths, request)


def _add(whole: Draft, draft: Draft, path: Path) -> list[Problem]:
    """Add one file's resources to those of the earlier files. Returns where they contradict each other."""
    problems = []
    for ref, resource in draft.resources.items():
        earlier = whole.resources.get(ref)
        whole.resources[ref] = blend(earlier, resource) if earlier else resource
        for edit in resource_edits(resource, whole.resources[ref]):
            if edit.action != "add":
                message = f'an earlier file says otherwise about {dotted(edit.path) or "the whole"} of "{ref}"'
                hint = "Make the files agree, or import them one after the other with --update."
                problems.append(Problem(message, hint, Position(display_name(path, Path.cwd()))))
    for ref, comments in draft.comments.items():
        whole.comments[ref] = comments | whole.comments.get(ref, {})
    whole.columns += draft.columns
    whole.notes += draft.notes
    return problems
