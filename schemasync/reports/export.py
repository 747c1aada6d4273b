"""`export`: the data dictionary, or each schema's JSON Schema, in files."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from schemasync.errors import ConfigError
from schemasync.model.arguments import as_names
from schemasync.model.paths import TENANT
from schemasync.project.project import Project
from schemasync.records.json_schema import json_schema, tenant_key
from schemasync.records.schema import RecordSchema
from schemasync.records.tenants import require_valid_tenant
from schemasync.reports.export_files import SUFFIXES, files_in_folder, one_file, refuse_project_files
from schemasync.syntax import write_all, write_atomic
from schemasync.workflows.connection import Source
from schemasync.workflows.dictionary import chosen_resources, dictionary_of, find_resource
from schemasync.workflows.view import view_of

Format = Literal["csv", "xlsx", "html", "json-schema"]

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
    if format not in SUFFIXES:
        raise ConfigError(f'"{format}" is not a format of export. Use one of: {", ".join(SUFFIXES)}.')
    titles = as_names(titles)
    if format == "json-schema":
        return _export_json_schemas(source, titles, out, tenant)
    if tenant is not None:
        raise ConfigError(
            "--tenant is only for --format json-schema. A dictionary always says _tenant, so leave it out."
        )
    return _export_dictionary(source, titles, format, one_file(out, format))


def _export_dictionary(source: Source, titles: Sequence[str], format: Format, out: Path) -> Exported:
    refuse_project_files(_project_of(source), [out])
    dictionary = dictionary_of(source, titles)
    notes = list(dictionary.notes)
    if not dictionary.schemas:
        notes.append(_no_schemas(titles))
    if format == "xlsx":
        from schemasync.reports.workbook import workbook_bytes

        content, cut = workbook_bytes(dictionary)
        notes += cut
        write_atomic(out, content)
    elif format == "html":
        from schemasync.reports.dictionary import page

        write_atomic(out, page(dictionary))
    else:
        from schemasync.reports.tables import csv_text

        write_atomic(out, csv_text(dictionary))
    fields = sum(schema.field_count for schema in dictionary.schemas)
    return Exported([out], len(dictionary.schemas), fields, notes, dictionary.needs_library)


def _export_json_schemas(source: Source, titles: Sequence[str], out: str | Path, tenant: str | None) -> Exported:
    from schemasync.records.rules import rule_at, validator_of

    require_valid_tenant(tenant)
    view = view_of(source)
    chosen = chosen_resources(view, titles)
    refs = [ref for ref in view.schemas if ref in chosen]
    if not refs:
        raise ConfigError(f"{_no_schemas(titles)} Nothing was written.")
    if len(titles) == 1 and find_resource(view, titles[0]) in refs:
        paths = [one_file(out, "json-schema")]
    else:
        paths = files_in_folder(out, [ref.name for ref in refs])
    refuse_project_files(_project_of(source), paths)

    graph = view.graph(refs)
    schemas = [RecordSchema.of(graph, ref) for ref in refs]
    tenant = tenant or view.tenant_key
    notes = view.caveats(graph, refs)
    texts = {}
    for path, schema in zip(paths, schemas, strict=True):
        document = json_schema(schema, tenant)
        _, skipped = validator_of(document, schema)
        for pointer in skipped:
            rule = rule_at(schema.root, pointer, tenant_key(tenant))
            notes.append(f'In "{schema.title}", the {rule} is left out, because it is not valid JSON Schema.')
        texts[path] = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    write_all(texts)

    needs_library = view.standard.needs_library and bool(graph.standard)
    if not tenant and any(TENANT in schema.root.children for schema in schemas):
        notes.append(_NO_TENANT)
    fields = sum(len(list(schema.root.named_fields())) for schema in schemas)
    return Exported(paths, len(schemas), fields, notes, needs_library)


def _project_of(source: Source) -> Project:
    return source if isinstance(source, Project) else source.project


def _no_schemas(titles: Sequence[str]) -> str:
    if titles:
        return "No schema uses what you named."
    return "There are no schemas to export."
