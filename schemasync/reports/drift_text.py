"""Drift, for a terminal."""

from collections.abc import Iterator
from itertools import groupby

from schemasync.planning.drift import Difference, Drift, EnvironmentDrift
from schemasync.reports.lines import Line, counted

_SIDES = {"sandbox": "only in the sandbox", "files": "only in the files", "different": "different (sandbox -> files)"}


def drift_lines(drift: Drift) -> Iterator[Line]:
    for report in drift.environments:
        yield Line(f"{report.environment} (sandbox {report.sandbox}): {_state(report)}", "heading")
        for error in report.errors:
            yield from (Line(f"  {text}", "error") for text in error.split("\n"))
        for (kind, title), differences in groupby(report.differences, key=lambda item: (item.kind, item.resource)):
            yield Line(f'  {kind} "{title}"', "change")
            for difference in differences:
                yield from _difference_lines(difference)
        for resource in report.unmanaged:
            yield Line(
                f'  unmanaged {resource.kind} "{resource.title}"', "change" if drift.fail_on_unmanaged else "quiet"
            )
        yield Line()
    endings = {"clean": "No drift.", "drift": "Drift found.", "error": "Drift is unknown: something could not be read."}
    yield Line(endings[drift.status], "heading" if drift.status == "clean" else "error")


def _state(report: EnvironmentDrift) -> str:
    if report.errors:
        return "could not be read in full"
    return counted(len(report.differences), "difference") if report.differences else "matches the files"


def _difference_lines(difference: Difference) -> Iterator[Line]:
    place = f"{difference.path}: " if difference.path else ""
    yield Line(f"    {_SIDES[difference.side]}: {place}{difference.detail}")
    if difference.changed_by:
        event = "changed" if difference.known_from == "audit log" else "last edited"
        when = f" at {difference.changed_at}" if difference.changed_at else ""
        yield Line(f"      {event} by {difference.changed_by}{when} ({difference.known_from})", "quiet")
    yield Line(f"      {difference.remedy}", "quiet")
