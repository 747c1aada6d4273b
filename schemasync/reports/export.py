"""`export`: the data dictionary, or each schema's JSON Schema, in files."""

import json
import os
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from schemasync.errors import ConfigError, SchemasyncError
from schemasync.model.paths import TENANT
from schemasync.model.refs import Ref
from schemasync.project.project import Project
from schemasync.records.json_schema import json_schema
from schemasync.records.schema import RecordSchema
from schemasync.syntax import Stems, write_all, write_atomic
from schemasync.syntax.disk import real_path, reason_of
from schemasync.workflows.dictionary import chosen_resources, dictionary_of
from schemasync.workflows.standard_source import names_standard
from schemasync.workflows.view import Source, view_of

Format = Literal["csv", "xlsx", "html", "json-schema"]

_SUFFIXES = {"csv": ".csv", "xlsx": ".xlsx", "html": ".html", "json-schema": ".json"}
_NO_TENANT = "The tenant's key is written as _tenant. Give --tenant ID or --env E for the key that records have."


@dataclass(frozen=True)
class Exported:
    """What `export` wrote."""

    files: list[Path]
    schemas: int
    fields: int
    #: Sentences on what is missing from the files, or stands in for something else.
    notes: list[str]
    #: Whether standard fields are missing until `library update` has run.
    needs_library: bool


def export(
    source: Source, titles: str | Iterable[str] = (), *, format: Format, out: str | Path, tenant: str | None = None
) -> Exported:
    """Write the schemas of a project, or of a connection's sandbox: all, or those that are or use these titles.

    `out` is one file. For `json-schema` it is a folder, unless the only title is a schema's.
    """
    if format not in _SUFFIXES:
        raise ConfigError(f'"{format}" is not a format of export. Use one of: {", ".join(_SUFFIXES)}.')
    titles = [titles] if isinstance(titles, str) else list(titles)
    if format == "json-schema":
        return _export_json_schemas(source, titles, Path(out), tenant)
    if tenant is not None:
        raise ConfigError(
            "--tenant is only for --format json-schema. A dictionary always says _tenant, so leave it out."
        )
    return _export_dictionary(source, titles, format, Path(out))


def _export_dictionary(source: Source, titles: Sequence[str], format: Format, out: Path) -> Exported:
    _check_file(out, format)
    _refuse_project_files(source, [out])
    dictionary = dictionary_of(source, titles)
    notes = list(dictionary.notes)
    if not dictionary.schemas:
        notes.append(_no_schemas(titles))
    if format == "xlsx":
        from schemasync.reports.workbook import workbook_bytes

        content, cut = workbook_bytes(dictionary)
        notes += cut
        _write_bytes(out, content)
    elif format == "html":
        from schemasync.reports.dictionary import page

        write_atomic(out, page(dictionary))
    else:
        from schemasync.reports.tables import csv_text

        write_atomic(out, csv_text(dictionary))
    fields = sum(len(schema.fields) for schema in dictionary.schemas)
    return Exported([out], len(dictionary.schemas), fields, notes, dictionary.needs_library)


def _export_json_schemas(source: Source, titles: Sequence[str], out: Path, tenant: str | None) -> Exported:
    view = view_of(source)
    chosen = chosen_resources(view, titles)
    refs = [ref for ref in view.schemas if ref in chosen]
    if not refs:
        raise ConfigError(f"{_no_schemas(titles)} Nothing was written.")
    if len(titles) == 1 and len(chosen) == 1 and not names_standard(titles[0]):
        _check_file(out, "json-schema")
        paths = [out]
    else:
        paths = _paths_in_folder(out, refs)
    _refuse_project_files(source, paths)

    graph = view.graph(refs)
    schemas = [RecordSchema.of(graph, ref) for ref in refs]
    if view.live and not tenant:
        tenant = view.live.dialect.tenant_key
    write_all({path: _json_text(schema, tenant) for path, schema in zip(paths, schemas, strict=True)})

    needs_library = view.standard.needs_library and bool(graph.standard)
    notes = view.standard.notes if needs_library else []
    if not tenant and any(TENANT in schema.root.children for schema in schemas):
        notes.append(_NO_TENANT)
    fields = sum(len(list(schema.root.named_fields())) for schema in schemas)
    return Exported(paths, len(schemas), fields, notes, needs_library)


def _json_text(schema: RecordSchema, tenant: str | None) -> str:
    return json.dumps(json_schema(schema, tenant), indent=2, ensure_ascii=False) + "\n"


def _no_schemas(titles: Sequence[str]) -> str:
    if titles:
        return "No schema uses what you named."
    return "There are no schemas to export."


def _check_file(out: Path, format: Format) -> None:
    """Refuse a folder, and a name that would make other programs misread the file."""
    suffix = _SUFFIXES[format]
    if out.is_dir():
        raise ConfigError(f"--out: {out} is a folder. Name a file, such as {out / ('schemas' + suffix)}.")
    if out.suffix.lower() != suffix and out.suffix.lower() in _SUFFIXES.values():
        raise ConfigError(f"--out: {out} is not a name for {format}. End it with {suffix}, or change --format.")


def _paths_in_folder(folder: Path, refs: Sequence[Ref]) -> list[Path]:
    if not folder.is_dir() and (folder.exists() or folder.suffix.lower() == ".json"):
        raise ConfigError(f"--out: {folder} is not a folder. Name a folder, or give one schema's title for one file.")
    stems = Stems()
    return [folder / f"{stems.new(ref.name)}.schema.json" for ref in refs]


def _refuse_project_files(source: Source, paths: Iterable[Path]) -> None:
    project = source if isinstance(source, Project) else source.project
    own = {os.path.realpath(path) for path in _files_of(project)}
    for path in paths:
        real = os.path.realpath(path)
        if real in own:
            raise ConfigError(f"--out: {path} is one of the project's own files. Export to another place.")
        if project.would_read(Path(real)):
            raise ConfigError(f"--out: {path} would be read as part of the project. Export to another place.")


def _files_of(project: Project) -> list[Path]:
    """List the definitions, wherever links put them, and the embedded environments' databases."""
    definitions, _ = project.files
    environments = project.config.environments.values()
    return [*definitions, *(project.root / found.emulator for found in environments if found.emulator)]


def _write_bytes(path: Path, content: bytes) -> None:
    """Replace a file in one step."""
    try:
        target = real_path(path)
        if target.exists() and not target.is_file():
            raise ValueError("it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".schemasync-{os.urandom(8).hex()}.tmp")
        try:
            temporary.write_bytes(content)
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        hint = "Check the path and its permissions, and close the file if it is open in Excel."
        raise SchemasyncError(f"cannot write {path}: {reason_of(error)}\n  {hint}") from None
