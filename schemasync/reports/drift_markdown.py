"""Drift as an issue or a comment."""

from collections.abc import Iterator

from schemasync.planning.drift import Difference, Drift, EnvironmentDrift
from schemasync.reports.comment import Section, compose, marker
from schemasync.reports.lines import counted
from schemasync.reports.markdown import code, listed, name, place, prose, row, table_head, text, titled
from schemasync.reports.plan_markdown import unmanaged_section

SIDES = {"sandbox": "only in the sandbox", "files": "only in the files", "different": "different"}

_ESSENTIAL, _ERROR, _DIFFERENCE, _UNMANAGED = range(4)
_ERROR_LINES = 10


def drift_markdown(drift: Drift) -> str:
    head = f"{marker('drift', *(report.environment for report in drift.environments))}\n{_verdict(drift)}"
    overview = Section("environments", table_head("Environment", "Sandbox", "Result", "Unmanaged"))
    overview.of(_ESSENTIAL, lambda report: _overview_row(report, drift), drift.environments)
    sections = [overview]
    for report in sorted(drift.environments, key=lambda report: not report.errors):
        sections += _sections(report, drift)
    return compose(head, sections, "", "`schemasync drift` with `--format json` has everything.")


def _verdict(drift: Drift) -> str:
    failed = [report.environment for report in drift.environments if report.errors]
    drifted = [report.environment for report in drift.environments if _has_drifted(report, drift)]
    differences = counted(sum(len(report.differences) for report in drift.environments), "difference")
    if failed or drift.status == "error":
        so_far = f" What could be read shows {differences}." * any(report.differences for report in drift.environments)
        return (
            "## ❌ The sandboxes could not all be compared with the files\n\n"
            f"**Reading failed{f' for {listed(failed)}' * bool(failed)}, so the result is unknown.**{so_far}"
        )
    if drift.status == "clean":
        return "## ✅ No drift\n\n**Every sandbox matches the files.**"
    unmanaged = counted(sum(len(report.unmanaged) for report in drift.environments), "unmanaged resource")
    return (
        f"## ⚠️ Drift in {listed(drifted)}\n\n**{differences}{f', {unmanaged}' * drift.fail_on_unmanaged}.** "
        "Someone changed a sandbox directly, or the files have not been applied yet."
    )


def _has_drifted(report: EnvironmentDrift, drift: Drift) -> bool:
    return bool(report.differences or (drift.fail_on_unmanaged and report.unmanaged))


def _overview_row(report: EnvironmentDrift, drift: Drift) -> str:
    if report.errors:
        result = "❌ **unknown:** reading failed"
    elif report.differences:
        result = f"⚠️ {counted(len(report.differences), 'difference')}"
    else:
        result = "⚠️ unmanaged resources" if _has_drifted(report, drift) else "✅ matches the files"
    unmanaged = "unknown" if report.errors and not report.unmanaged else str(len(report.unmanaged))
    return row(name(report.environment), name(report.sandbox), result, unmanaged)


def _sections(report: EnvironmentDrift, drift: Drift) -> Iterator[Section]:
    environment = name(report.environment)
    yield Section("errors", f"### Could not be read in {environment}\n\n").of(_ERROR, _error, report.errors)

    lead = "The list may be incomplete. " * bool(report.errors)
    if any(" -> " in difference.detail for difference in report.differences):
        lead += "An arrow leads from what the sandbox has to what the files have."
    opening = f"### Differences in {environment}\n\n" + f"{lead.strip()}\n\n" * bool(lead)
    yield Section("differences", opening).of(_DIFFERENCE, _difference, report.differences)

    unmanaged = unmanaged_section(report.unmanaged, _DIFFERENCE if drift.fail_on_unmanaged else _UNMANAGED)
    unmanaged.opening = f"### Unmanaged in {environment}\n\n{unmanaged.opening}"
    yield unmanaged


def _error(error: str) -> str:
    first, *rest = [line for line in error.split("\n") if line.strip(" ")] or [""]
    if len(rest) > _ERROR_LINES:
        rest[_ERROR_LINES:] = [f"and {len(rest) - _ERROR_LINES} more lines"]
    return "\n".join([f"- {prose(first)}", *(f"  - {prose(line)}" for line in rest)])


def _difference(difference: Difference) -> str:
    field = f", {code(difference.path)}" if difference.path else ""
    where = f", at {place(difference.file, difference.line)}" if difference.file else ""
    lines = [
        f"- {titled(difference.resource, difference.kind)}{field}{where}",
        f"**{SIDES[difference.side].capitalize()}:** {text(difference.detail)}",
    ]
    if difference.changed_by or difference.changed_at:
        who = f" by {code(difference.changed_by)}" if difference.changed_by else ""
        when = f" at {code(difference.changed_at)}" if difference.changed_at else ""
        if difference.known_from == "audit log":
            lines.append(f"Changed{who}{when}, says the audit log.")
        else:
            lines.append(f"Last edited{who}{when}, though that may have been another change.")
    return "\n  - ".join([*lines, prose(difference.remedy)])
