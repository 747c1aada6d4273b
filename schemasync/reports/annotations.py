"""GitHub workflow commands, which put each finding on its line of a pull request."""

import posixpath
from collections.abc import Iterable, Iterator
from typing import Literal

from schemasync.errors import Position, Problem
from schemasync.model.rules import RULES
from schemasync.planning.drift import Drift, EnvironmentDrift
from schemasync.planning.plan import Change, Plan
from schemasync.reports.concerns import by_urgency
from schemasync.reports.drift_markdown import SIDES
from schemasync.reports.lines import counted, printable, some
from schemasync.reports.markdown import NAME_LENGTH, SENTENCE_LENGTH, clipped
from schemasync.reports.wording import allow_entry, standing, summary_line

Level = Literal["error", "warning", "notice"]


def plan_annotations(plan: Plan, prefix: str) -> str:
    # GitHub shows only the first few annotations of each level.
    commands = [_change(change, plan.environment, prefix) for change in by_urgency(plan.changes)]
    commands += [_problem("notice", "Note", note.as_problem(), prefix) for note in plan.notes]
    if plan.unchecked:
        commands.append(_command("notice", "Not checked", plan.unchecked))
    return _output(commands, summary_line(plan))


def drift_annotations(drift: Drift, prefix: str) -> str:
    reports = drift.environments
    commands = [command for report in reports for command in _drift(report, drift.fail_on_unmanaged, prefix)]
    differences = counted(sum(len(report.differences) for report in reports), "difference")
    unmanaged = counted(sum(len(report.unmanaged) for report in reports), "unmanaged resource")
    failed = counted(sum(bool(report.errors) for report in reports), "environment")
    summaries = {
        "clean": "No drift.",
        "drift": f"Drift: {differences}, {unmanaged}.",
        "error": f"Error: {failed} could not be read, so the result is unknown.",
    }
    return _output(commands, summaries[drift.status])


def problem_annotations(errors: list[Problem], warnings: list[Problem], prefix: str) -> str:
    commands = [_problem("error", "Invalid file", problem, prefix) for problem in errors]
    commands += [_problem("warning", "Warning", problem, prefix) for problem in warnings]
    return _output(commands, f"{counted(len(errors), 'error')}, {counted(len(warnings), 'warning')}.")


def _output(commands: list[str], summary: str) -> str:
    """The summary holds no text of a user's: the runner obeys `##[command]` anywhere in a plain line."""
    return "\n".join([*commands, summary]) + "\n"


def _change(change: Change, environment: str | None, prefix: str) -> str:
    lines = [_what(change.resource, change.path, change.detail), *change.evidence, RULES[change.rule].reason]
    if change.stops and change.verdict == "approve":
        under = f"environments.{environment}" if environment else "an environment"
        lines += [f"To approve it, add this to {under} in schemasync.yaml:", *allow_entry(change).split("\n")]
    if change.remedy:
        lines.append("Otherwise: " * (change.verdict == "approve") + change.remedy)
    lines += change.remedy_yaml.split("\n")
    title = f"{standing(change).capitalize()} [{change.rule}]" + (f" in {environment}" if environment else "")
    return _command("error" if change.stops else "warning", title, lines, _position(change.file, change.line), prefix)


def _drift(report: EnvironmentDrift, fail_on_unmanaged: bool, prefix: str) -> Iterator[str]:
    for error in report.errors:
        yield _command("error", f"Could not read {report.environment}", error.split("\n"))
    for item in report.differences:
        author = f" by {item.changed_by}" * bool(item.changed_by) + f" at {item.changed_at}" * bool(item.changed_at)
        verb = "Changed" if item.known_from == "audit log" else "Last edited"
        lines = [_what(item.resource, item.path, item.detail), f"{verb}{author}." * bool(author), item.remedy]
        title = f"Drift in {report.environment}: {SIDES[item.side]}"
        yield _command("warning", title, lines, _position(item.file, item.line), prefix)
    if report.unmanaged:
        titles = some([resource.title for resource in report.unmanaged])
        yield _command("warning" if fail_on_unmanaged else "notice", f"Unmanaged in {report.environment}", [titles])


def _problem(level: Level, title: str, problem: Problem, prefix: str) -> str:
    return _command(level, title, [problem.message, problem.hint], problem.position, prefix)


def _what(resource: str, path: str, detail: str) -> str:
    return ": ".join(filter(None, [clipped(resource, NAME_LENGTH), path, detail]))


def _position(file: str | None, line: int | None) -> Position | None:
    return Position(file, line or 1) if file else None


def _command(level: Level, title: str, lines: Iterable[str], at: Position | None = None, prefix: str = "") -> str:
    properties = {"file": posixpath.normpath(posixpath.join(prefix, at.file)), "line": str(at.line)} if at else {}
    properties["title"] = clipped(title, NAME_LENGTH)
    listed = ",".join(f"{key}={_property(value)}" for key, value in properties.items())
    return f"::{level} {listed}::" + "%0A".join(_data(clipped(line, SENTENCE_LENGTH)) for line in lines if line)


def _data(value: str) -> str:
    return printable(value.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A"))


def _property(value: str) -> str:
    return _data(value).replace(":", "%3A").replace(",", "%2C")
