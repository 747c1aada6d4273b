"""Telling why an example record is refused now: through an edit of the schema, of the record, or of neither."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from schemasync.errors import ConfigError, Problem
from schemasync.model.edits import Edit
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import FieldPath, dotted, is_within, overlaps, parse_path
from schemasync.model.refs import Ref
from schemasync.model.renaming import renamed_edit
from schemasync.model.rules import RULES
from schemasync.planning.checks.structure import shape_findings
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.diff.resources import resource_edits
from schemasync.planning.diff.wording import as_change
from schemasync.project.example_files import ExampleFile
from schemasync.project.history import git
from schemasync.project.project import Project
from schemasync.records.report import RecordFinding
from schemasync.workflows.example_records import PartialSchema, RefusedExample

#: The rules of edits that can refuse a record, by the cause of the refusal.
_RULES_BY_CAUSE = {
    "required": ("add-required", "rename-field", "change-key", "add-fieldgroup", "change-class", "change-type"),
    "unknown-field": ("remove-field", "rename-field", "detach-fieldgroup", "change-class", "change-type"),
}
_OTHER_RULES = (
    "change-type",
    "tighten-constraint",
    "add-enum",
    "remove-enum-value",
    "add-required",
    "change-key",
    "add-field",
    "add-fieldgroup",
    "change-class",
)


class ExampleHistory:
    """Judges refused examples again, by the schemas at `against`."""

    def __init__(self, project: Project, against: str, comparison: Comparison) -> None:
        self._project = project
        self._against = against
        self._comparison = comparison
        self._results: dict[tuple[Ref, ExampleFile, bool], list[RecordFinding] | None] = {}

    def problem(self, example: RefusedExample) -> Problem:
        """Describe a refusal with what has led to it."""
        problem = example.problem()
        before = self._comparison.before
        if example.schema not in before.resources or shape_findings(before, [example.schema]):
            return _with_reason(problem, f"There was no such schema at {self._against}.")
        self._comparison.look_up_standard([example.schema])
        if not _has(self._findings(example, of_earlier_file=False), example.finding):
            return self._refused_by_edit(example, problem)
        earlier = self._findings(example, of_earlier_file=True)
        if _has(earlier, example.finding):
            if example.finding.batch_accepts:
                # The edit may be of the entry's mode.
                return _with_reason(problem, f"Streaming would have refused it at {self._against} too.")
            return _with_reason(problem, f"It was already refused at {self._against}.")
        what = "The file is new" if earlier is None else "The record itself was added or edited"
        reason = f"{what} since {self._against}, and no edit of the schema is the cause."
        return replace(_with_reason(problem, reason), position=example.first_record)

    def _refused_by_edit(self, example: RefusedExample, problem: Problem) -> Problem:
        edit = self._edit_behind(example)
        if edit is None:
            return _with_reason(problem, f"The schema at {self._against} did not refuse it for this.")
        detail = as_change(renamed_edit(edit, self._comparison.standard.shown))
        parts = [f'"{edit.resource}"', dotted(edit.path), detail]
        reason = f"The cause is an edit since {self._against}: {': '.join(filter(None, parts))} [{edit.rule}]."
        hint = f"{reason} If all senders are ready for the edit, update the record. Otherwise take the edit back."
        rule = RULES[edit.rule]
        if rule.locked == "blocked":
            hint = f"{reason} It is also blocked once the schema holds data. {rule.way_round}"
        position = self._project.definitions.locate(edit.location) or problem.position
        return Problem(problem.message, hint, position)

    def _edit_behind(self, example: RefusedExample) -> Edit | None:
        """Find the edit of the refused field, or else one of what holds it or brings it in."""
        before, after = self._comparison.before, self._comparison.after
        parts = before.with_parts(example.schema) | after.with_parts(example.schema)
        edits: list[Edit] = []
        for ref in self._comparison.changed:
            if ref in parts:
                edits += resource_edits(*self._comparison.sides(ref))
        path = parse_path(example.finding.path)
        graph = before if example.finding.cause == "unknown-field" else after
        suspects: list[Edit] = []
        for rule in _RULES_BY_CAUSE.get(example.finding.cause, _OTHER_RULES):
            suspects += [edit for edit in edits if edit.rule == rule and _reaches(edit, path, graph, example.schema)]
        exact = [edit for edit in suspects if path in _edited_paths(edit, graph, example.schema)]
        return next(iter(exact or suspects), None)

    def _findings(self, example: RefusedExample, of_earlier_file: bool) -> list[RecordFinding] | None:
        """Judge today's file, or the earlier one, by the earlier schema. None if there is no such file to read."""
        key = example.schema, example.file, of_earlier_file
        if key not in self._results:
            self._results[key] = None
            schema = PartialSchema(self._comparison.before, example.schema)
            with TemporaryDirectory(prefix="schemasync-") as scratch, suppress(ConfigError):
                folder = self._project.root
                if of_earlier_file:
                    folder = self._earlier_folder(example.file.name, Path(scratch))
                if (folder / example.file.name).is_file():
                    self._results[key] = schema.check(folder, example.file.name, example.file.mode).findings
        return self._results[key]

    def _earlier_folder(self, name: str, scratch: Path) -> Path:
        """Return a folder that has the earlier version of this file, if there was one."""
        root = self._project.root
        commit = git(root, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{self._against}^{{commit}}")
        if not commit:
            return Path(self._against)
        content = git(root, "cat-file", "blob", f"{commit.decode().strip()}:./{name}")
        if content is not None:
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_bytes(content)
        return scratch


def _has(findings: list[RecordFinding] | None, finding: RecordFinding) -> bool:
    """Tell whether these findings refuse as many records for the same reason."""
    counts = {(found.path, found.cause, found.level): found.count for found in findings or ()}
    return counts.get((finding.path, finding.cause, finding.level), 0) >= finding.count


def _with_reason(problem: Problem, reason: str) -> Problem:
    return replace(problem, hint=f"{reason} {problem.hint}")


def _reaches(edit: Edit, path: FieldPath, graph: ResourceGraph, schema: Ref) -> bool:
    """Tell whether an edit concerns the field at this path of the schema."""
    if edit.resource not in graph.with_parts(schema):
        return False
    included = edit.location.included
    if included:
        starts = [start for start in graph.paths_in(schema, edit.resource, ()) if is_within(path, start)]
        return any(graph.fields(included).find(path[len(start) :]) for start in starts)
    return any(overlaps(found, path) for found in _edited_paths(edit, graph, schema))


def _edited_paths(edit: Edit, graph: ResourceGraph, schema: Ref) -> Iterator[FieldPath]:
    """Yield the schema's fields that an edit is about. The empty path stands for all of them."""
    paths = [edit.path]
    if edit.subject == "field name":
        paths.append((*edit.path[:-1], edit.name))
    elif edit.subject == "descriptor" and edit.after:
        paths = list(edit.after.paths)
    for path in paths:
        yield from graph.paths_in(schema, edit.resource, path)
