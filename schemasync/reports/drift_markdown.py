"""Drift as an issue or a comment."""

from collections.abc import Iterator

from schemasync.reports.comment import Section, compose, marker
from schemasync.reports.lines import counted
from schemasync.reports.markdown import (
    code,
    file_and_line,
    name,
    name_list,
    prose,
    row,
    table_head,
    text,
    title_and_kind,
)
from schemasync.reports.plan_markdown import unmanaged_section
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift

SIDES = {"sandbox": "only in the sandbox", "files": "only in the files", "different": "different"}

_ESSENTIAL, _ERROR, _DIFFERENCE, _UNMANAGED = range(4)
_ERROR_LINES = 10


def drift_markdown(drift: Drift) -> str:
    names = [report.environment for report in drift.environments]
    head = f"{marker('drift', *names)}\n{_verdict(drift)}"
    overview = Section("environments", table_head("Environment", "Sandbox", "Result", "Unmanaged"))
    overview.add_each(_ESSENTIAL, lambda report: _overview_row(report, drift), drift.environments)
    sections = [overview]
    for report in sorted(drift.environments, key=lambda report: not report.errors):
        sections += _sections(report, drift)
    return compose(head, sections, "", "`schemasync drift` with `--format json` has everything.")


def _verdict(drift: Drift) -> str:
    reports = drift.environments
    failed = [report.environment for report in reports if report.errors]
    differences = sum(len(report.differences) for report in reports)
    if failed or drift.status == "error":
        return _unknown_verdict(failed, differences)
    if drift.status == "clean":
        return "## ✅ No drift\n\n**Every sandbox matches the files.**"

    drifted = [report.environment for report in reports if _has_drifted(report, drift)]
    counts = counted(differences, "difference")
    if drift.fail_on_unmanaged:
        unmanaged = sum(len(report.unmanaged) for report in reports)
        counts += f", {counted(unmanaged, 'unmanaged resource')}"
    return (
        f"## ⚠️ Drift in {name_list(drifted)}\n\n**{counts}.** "
        "Someone changed a sandbox directly, or the files have not been applied yet."
    )


def _unknown_verdict(failed: list[str], differences: int) -> str:
    verdict = "## ❌ The sandboxes could not all be compared with the files\n\n**Reading failed"
    if failed:
        verdict += f" for {name_list(failed)}"
    verdict += ", so the result is unknown.**"
    if differences:
        verdict += f" What could be read shows {counted(differences, 'difference')}."
    return verdict


def _has_drifted(report: EnvironmentDrift, drift: Drift) -> bool:
    return bool(report.differences or (drift.fail_on_unmanaged and report.unmanaged))


def _overview_row(report: EnvironmentDrift, drift: Drift) -> str:
    if report.errors:
        result = "❌ **unknown:** reading failed"
    elif report.differences:
        result = f"⚠️ {counted(len(report.differences), 'difference')}"
    elif _has_drifted(report, drift):
        result = "⚠️ unmanaged resources"
    else:
        result = "✅ matches the files"
    if report.extras:
        result += f"; keeps {counted(len(report.extras), 'extra')}"
    unmanaged = "unknown" if report.errors and not report.unmanaged else str(len(report.unmanaged))
    return row(name(report.environment), name(report.sandbox), result, unmanaged)


def _sections(report: EnvironmentDrift, drift: Drift) -> Iterator[Section]:
    environment = name(report.environment)
    yield Section("errors", f"### Could not be read in {environment}\n\n").add_each(_ERROR, _error, report.errors)

    remarks = []
    if report.errors:
        remarks.append("The list may be incomplete.")
    if any(" -> " in difference.detail for difference in report.differences):
        remarks.append("An arrow leads from what the sandbox has to what the files have.")
    opening = f"### Differences in {environment}\n\n"
    if remarks:
        opening += " ".join(remarks) + "\n\n"
    yield Section("differences", opening).add_each(_DIFFERENCE, _difference, report.differences)

    opening = f"### Extras in {environment}\n\nOnly this sandbox has these, and `keep_extras` leaves them alone.\n\n"
    yield Section("extras", opening).add_each(_UNMANAGED, _difference, report.extras)

    unmanaged = unmanaged_section(report.unmanaged, _DIFFERENCE if drift.fail_on_unmanaged else _UNMANAGED)
    unmanaged.opening = f"### Unmanaged in {environment}\n\n{unmanaged.opening}"
    yield unmanaged


def _error(error: str) -> str:
    first, *rest = [line for line in error.split("\n") if line.strip(" ")] or [""]
    if len(rest) > _ERROR_LINES:
        rest[_ERROR_LINES:] = [f"and {len(rest) - _ERROR_LINES} more lines"]
    return "\n".join([f"- {prose(first)}", *(f"  - {prose(line)}" for line in rest)])


def _difference(difference: Difference) -> str:
    subject = title_and_kind(difference.resource, difference.kind)
    if difference.path:
        subject += f", {code(difference.path)}"
    if difference.file:
        subject += f", at {file_and_line(difference.file, difference.line)}"
    lines = [f"- {subject}", f"**{SIDES[difference.side].capitalize()}:** {text(difference.detail)}"]
    if difference.changed_by or difference.changed_at:
        lines.append(_author(difference))
    lines.append(prose(difference.remedy))
    return "\n  - ".join(lines)


def _author(difference: Difference) -> str:
    who_and_when = ""
    if difference.changed_by:
        who_and_when += f" by {code(difference.changed_by)}"
    if difference.changed_at:
        who_and_when += f" at {code(difference.changed_at)}"
    if difference.known_from == "audit log":
        return f"Changed{who_and_when}, says the audit log."
    return f"Last edited{who_and_when}, though that may have been another change."
