"""GitHub workflow commands, which put each finding on its line of a pull request."""

import posixpath
from collections.abc import Iterable, Iterator
from typing import Literal

from schemasync.errors import Position, Problem
from schemasync.model.rules import RULES
from schemasync.planning.plan import Change, Plan
from schemasync.reports.drift_markdown import SIDES
from schemasync.reports.identity import Names, drift_names, plan_names
from schemasync.reports.lines import counted, join_present, printable, quoted_list
from schemasync.reports.markdown import NAME_LENGTH, SENTENCE_LENGTH, clipped
from schemasync.reports.wording import (
    allow_block,
    extras_sentence,
    needs_approval,
    risky_changes,
    summary_line,
    verdict_label,
)
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift

Level = Literal["error", "warning", "notice"]


def plan_annotations(plan: Plan, prefix: str) -> str:
    names = plan_names(plan)
    # GitHub shows only the first few annotations of each level.
    commands = [_change(change, names, plan.environment, prefix) for change in risky_changes(plan.changes)]
    commands += [_problem("warning", "Warning", note.as_problem(), prefix) for note in plan.notes if note.warning]
    commands += [_problem("notice", "Note", note.as_problem(), prefix) for note in plan.notes if not note.warning]
    if plan.unchecked:
        commands.append(_command("notice", "Not checked", plan.unchecked))
    if plan.extras:
        commands.append(_command("notice", "Extras", [extras_sentence(plan.extras)]))
    return _output(commands, summary_line(plan))


def drift_annotations(drift: Drift, prefix: str) -> str:
    reports = drift.environments
    commands: list[str] = []
    for report in reports:
        commands += _drift(report, drift.fail_on_unmanaged, prefix)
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
    """Join the commands and the summary, which is a plain line and so must hold none of the user's text."""
    return "\n".join([*commands, summary]) + "\n"


def _change(change: Change, names: Names, environment: str | None, prefix: str) -> str:
    lines = [_headline(change, names), *change.evidence, RULES[change.rule].reason]
    if needs_approval(change):
        section = f"environments.{environment}" if environment else "an environment"
        lines.append(f"To approve it, add this to {section} in schemasync.yaml:")
        lines += allow_block([change]).split("\n")
    if change.remedy and change.verdict == "approve":
        lines.append(f"Otherwise: {change.remedy}")
    else:
        lines.append(change.remedy)
    lines += change.remedy_yaml.split("\n")

    title = f"{verdict_label(change).capitalize()} [{change.rule}]"
    if environment:
        title += f" in {environment}"
    level: Level = "error" if change.stops else "warning"
    return _command(level, title, lines, _position(change.file, change.line), prefix)


def _drift(report: EnvironmentDrift, fail_on_unmanaged: bool, prefix: str) -> Iterator[str]:
    names = drift_names(report)
    for error in report.errors:
        yield _command("error", f"Could not read {report.environment}", error.split("\n"))
    for item in report.differences:
        lines = [_headline(item, names), _author(item), item.remedy]
        title = f"Drift in {report.environment}: {SIDES[item.side]}"
        yield _command("warning", title, lines, _position(item.file, item.line), prefix)
    for item in report.extras:
        lines = [_headline(item, names), _author(item), item.remedy]
        yield _command("notice", f"Extra kept in {report.environment}", lines, _position(item.file, item.line), prefix)
    if report.unmanaged:
        titles = quoted_list(names.of(resource.kind, resource.title) for resource in report.unmanaged)
        level: Level = "warning" if fail_on_unmanaged else "notice"
        yield _command(level, f"Unmanaged in {report.environment}", [titles])


def _author(difference: Difference) -> str:
    if not difference.changed_by and not difference.changed_at:
        return ""
    sentence = "Changed" if difference.known_from == "audit log" else "Last edited"
    if difference.changed_by:
        sentence += f" by {difference.changed_by}"
    if difference.changed_at:
        sentence += f" at {difference.changed_at}"
    return f"{sentence}."


def _problem(level: Level, title: str, problem: Problem, prefix: str) -> str:
    return _command(level, title, [problem.message, problem.hint], problem.position, prefix)


def _headline(item: Change | Difference, names: Names) -> str:
    resource = clipped(names.of(item.kind, item.resource), NAME_LENGTH)
    return join_present(": ", resource, item.path, item.detail)


def _position(file: str | None, line: int | None) -> Position | None:
    return Position(file, line or 1) if file else None


def _command(level: Level, title: str, lines: Iterable[str], position: Position | None = None, prefix: str = "") -> str:
    properties = {}
    if position:
        properties["file"] = posixpath.normpath(posixpath.join(prefix, position.file))
        properties["line"] = str(position.line)
    properties["title"] = clipped(title, NAME_LENGTH)
    header = ",".join(f"{key}={_escape_property(value)}" for key, value in properties.items())
    message = "%0A".join(_escape_message(clipped(line, SENTENCE_LENGTH)) for line in lines if line)
    return f"::{level} {header}::{message}"


def _escape_message(value: str) -> str:
    return printable(value.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A"))


def _escape_property(value: str) -> str:
    return _escape_message(value).replace(":", "%3A").replace(",", "%2C")
