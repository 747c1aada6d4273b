"""`records check`: judge records as ingestion would, before they are sent."""

from collections.abc import Iterable
from pathlib import Path
from typing import get_args

from schemasync.errors import ConfigError
from schemasync.model.arguments import as_paths
from schemasync.records.report import Mode, RecordReport
from schemasync.records.schema import RecordSchema
from schemasync.workflows.connection import Connection, Progress, Source
from schemasync.workflows.view import view_of


def check_records(
    source: Source,
    schema: str,
    files: str | Path | Iterable[str | Path],
    *,
    mode: Mode = "streaming",
    tenant: str | None = None,
    show_values: bool = False,
    progress: Progress | None = None,
) -> RecordReport:
    """Check files of records against a schema of a project, or of a connection's sandbox. `-` is standard input.

    The tenant's key is `tenant`, or the sandbox's, or else the one that the records use.
    """
    from schemasync.records.checker import check_files

    if mode not in get_args(Mode):
        raise ConfigError(f'"{mode}" is not a mode of ingestion. Use "streaming" or "batch".')
    view = view_of(source)
    ref = view.find_schema(schema)
    graph = view.graph([ref])
    if progress is None and isinstance(source, Connection):
        progress = source.progress
    listener = progress or Progress()

    def tell(file: str, records: int) -> None:
        listener.notify(f"{file}: {records:,} records checked")

    tenant = tenant or view.tenant_key
    report = check_files(
        RecordSchema.of(graph, ref), as_paths(files), mode=mode, tenant=tenant, show_values=show_values, progress=tell
    )
    if any(finding.cause == "unknown-field" for finding in report.findings):
        report.notes += view.caveats(graph, [ref])
    return report
