"""The report of `records check`, for a terminal and as GitHub annotations."""

import os
from collections.abc import Iterator

from schemasync.errors import Position, Problem
from schemasync.records.report import STDIN, RecordFinding, RecordReport
from schemasync.reports.annotations import problem_annotations
from schemasync.reports.lines import Line


def record_report_lines(report: RecordReport, is_tenant_guessed: bool) -> Iterator[Line]:
    for finding in report.findings:
        yield Line(f"{finding.level}: {finding.headline}", finding.level)
        yield Line(f"  {_where(finding)}")
        for value in _values(finding):
            yield Line(f"    {value}")
        yield Line(f"  {finding.hint}")
        yield Line()
    for note in report.notes:
        yield Line(f"warning: {note}", "warning")
    if is_tenant_guessed and report.tenant:
        yield Line(
            f"The records' {report.tenant} is taken for your tenant's key. --tenant or --env checks that too.", "quiet"
        )
    yield Line(f'"{report.title}": {_summary(report)}', "heading")


def record_annotations(report: RecordReport, prefix: str) -> str:
    """Put each finding on the line of its first record. `prefix` is the current folder's path in its repository."""
    errors = [_problem(finding) for finding in report.findings if finding.level == "error"]
    warnings = [_problem(finding) for finding in report.findings if finding.level == "warning"]
    warnings += [Problem(note) for note in report.notes]
    return f"{problem_annotations(errors, warnings, prefix)}{_summary(report)}\n"


def _problem(finding: RecordFinding) -> Problem:
    first = finding.places[0]
    position = None
    if first.file != STDIN:
        position = Position(os.path.relpath(first.file).replace(os.sep, "/"), first.line or 1)
    details = [finding.hint, f"{_where(finding)}.", *_values(finding)]
    return Problem(finding.headline, " ".join(details), position)


def _where(finding: RecordFinding) -> str:
    return f"{_records(finding.count)}: {finding.where}"


def _values(finding: RecordFinding) -> list[str]:
    return [f"{place}: {place.value}" for place in finding.places if place.value is not None]


def _summary(report: RecordReport) -> str:
    if not report.records:
        return "0 records, so nothing was checked."
    text = f"{_records(report.records)} checked in {report.mode} mode"
    if not report.invalid:
        return f"{text}; none would be refused."
    text += f"; {report.invalid:,} would be refused."
    if report.valid_in_batch:
        text += f" Batch mode would accept {report.valid_in_batch:,} of those: try --mode batch."
    return text


def _records(count: int) -> str:
    return "1 record" if count == 1 else f"{count:,} records"
