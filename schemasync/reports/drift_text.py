"""Drift, for a terminal."""

from collections.abc import Iterator

from schemasync.reports.identity import by_resource
from schemasync.reports.lines import Line, Tone, counted, join_present
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift

_SIDES = {"sandbox": "only in the sandbox", "files": "only in the files", "different": "different (sandbox -> files)"}
_ENDINGS = {
    "clean": Line("No drift.", "heading"),
    "drift": Line("Drift found.", "error"),
    "error": Line("Drift is unknown: something could not be read.", "error"),
}


def drift_lines(drift: Drift) -> Iterator[Line]:
    for report in drift.environments:
        yield from _environment_lines(report, drift.fail_on_unmanaged)
        yield Line()
    yield _ENDINGS[drift.status]


def _environment_lines(report: EnvironmentDrift, fail_on_unmanaged: bool) -> Iterator[Line]:
    yield Line(f"{report.environment} (sandbox {report.sandbox}): {_state(report)}", "heading")
    for error in report.errors:
        for text in error.split("\n"):
            yield Line(f"  {text}", "error")
    for differences in by_resource(report.differences):
        first = differences[0]
        yield Line(f'  {first.kind} "{first.resource}"', "change")
        for difference in differences:
            yield from _difference_lines(difference)
    for extras in by_resource(report.extras):
        yield Line(f'  extras of {extras[0].kind} "{extras[0].resource}"', "quiet")
        for extra in extras:
            yield from _difference_lines(extra)
    tone: Tone = "change" if fail_on_unmanaged else "quiet"
    for resource in report.unmanaged:
        yield Line(f'  unmanaged {resource.kind} "{resource.title}"', tone)


def _state(report: EnvironmentDrift) -> str:
    if report.errors:
        return "could not be read in full"
    if report.differences:
        return counted(len(report.differences), "difference")
    if report.extras:
        return f"matches the files, and keeps {counted(len(report.extras), 'extra')}"
    return "matches the files"


def _difference_lines(difference: Difference) -> Iterator[Line]:
    yield Line("    " + join_present(": ", _SIDES[difference.side], difference.path, difference.detail))
    if difference.changed_by:
        event = "changed" if difference.known_from == "audit log" else "last edited"
        when = f" at {difference.changed_at}" if difference.changed_at else ""
        yield Line(f"      {event} by {difference.changed_by}{when} ({difference.known_from})", "quiet")
    yield Line(f"      {difference.remedy}", "quiet")
