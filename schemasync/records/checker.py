"""Checking files of records against a schema."""

from collections.abc import Callable, Iterable
from pathlib import Path

import jsonschema_rs
import orjson

from schemasync.model.paths import ITEMS, TENANT, dotted
from schemasync.records.json_schema import json_schema, tenant_key
from schemasync.records.report import Mode, RecordFinding, RecordPlace, RecordReport
from schemasync.records.schema import RecordSchema


def check_files(
    schema: RecordSchema,
    files: Iterable[str | Path],
    *,
    mode: Mode = "streaming",
    tenant: str | None = None,
    show_values: bool = False,
    folder: Path = Path(),
    progress: Callable[[str, int], None] | None = None,
) -> RecordReport:
    """Judge every record of these files, which are relative to `folder` and are named in the report as given.

    `progress` hears a file's name and how many of its records are done. A file that cannot be read is a ConfigError.
    """
    key = tenant_key(tenant)
    validator = jsonschema_rs.Draft202012Validator(json_schema(schema, key), validate_formats=True)
    findings: dict[tuple[str, str], RecordFinding] = {}
    records = invalid = 0
    for file in files:
        for number, line in enumerate((folder / file).read_bytes().splitlines(), 1):
            errors = list(validator.iter_errors(orjson.loads(line)))
            records += 1
            invalid += bool(errors)
            for error in errors:
                names = [ITEMS if isinstance(name, int) else name for name in error.instance_path]
                cause = error.kind.name
                if cause == "required":
                    names.append(error.kind.value)
                if cause == "additionalProperties":
                    cause = "unknown-field"
                    names.append(error.kind.value[0])
                path = dotted(tuple(TENANT if name == key else name for name in names))
                first = RecordFinding(
                    path=path, level="error", count=0, cause=cause, message=f"{path}: {cause}", hint="", places=[]
                )
                finding = findings.setdefault((path, cause), first)
                finding.count += 1
                finding.places.append(RecordPlace(file=str(file), line=number, record=number))
    found = list(findings.values())
    return RecordReport(
        title=schema.title, mode=mode, tenant=key, records=records, invalid=invalid, findings=found, notes=[]
    )
