"""Judging the example records that schemas name under `records`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from schemasync.errors import UPDATE_LIBRARY, ConfigError, Position, Problem
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import TENANT, FieldPath, is_within, parse_path
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.structure import shape_findings
from schemasync.project.example_files import ExampleFile, example_files
from schemasync.project.project import Project
from schemasync.records.checker import check_files
from schemasync.records.report import Mode, RecordFinding, RecordReport
from schemasync.records.schema import RecordSchema
from schemasync.workflows.example_causes import cause_of
from schemasync.workflows.standard_source import StandardSource
from schemasync.workflows.view import view_of_definitions


@dataclass(frozen=True)
class RefusedExample:
    """One reason for which a schema would refuse records of one of its example files."""

    schema: Ref
    file: ExampleFile
    finding: RecordFinding
    #: The line of the definitions that asks for what the records lack.
    cause: Position

    @property
    def first_record(self) -> Position:
        return Position(self.file.name, self.finding.places[0].line or 1)

    def problem(self) -> Problem:
        message = f'"{self.schema}" would refuse {_records_of(self.finding)}: {self.finding.headline}'
        if self.finding.cause == "damaged":
            return Problem(message, self.finding.hint, self.first_record)
        hint = self.finding.hint
        if self.finding.batch_accepts:
            hint += f" If it is sent in batches, add `mode: batch` to the entry at {self.file.entry}."
        return Problem(message, hint, self.cause)


@dataclass
class ExampleReview:
    """What is wrong with a project's example records, and what could not be told."""

    refused: list[RefusedExample] = field(default_factory=list)
    #: Entries and files that cannot be used.
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)


class PartialSchema:
    """A schema as far as its fields are known. It says nothing about the fields that an unknown part may bring."""

    def __init__(self, graph: ResourceGraph, ref: Ref) -> None:
        self.unknown = graph.unknown_parts(ref)
        stand_ins = {part: Resource("datatype", part.name) for part in self.unknown}
        self._schema = RecordSchema.of(ResourceGraph(graph.resources, {**graph.standard, **stand_ins}), ref)
        self._gaps: set[FieldPath] = set()
        for part in self.unknown:
            self._gaps.update(graph.paths_in(ref, part, ()))
        self._knows_tenant = all(part.is_standard for part in self.unknown)

    def check(self, folder: Path, name: str, mode: Mode) -> RecordReport:
        """Judge one file. Raises a ConfigError if it cannot be read."""
        report = check_files(self._schema, [name], mode=mode, folder=folder)
        report.findings = [finding for finding in report.findings if self._is_certain(finding)]
        return report

    def _is_certain(self, finding: RecordFinding) -> bool:
        path = parse_path(finding.path)
        if finding.cause == "type":
            return not path or path not in self._gaps
        if finding.cause != "unknown-field":
            return True
        gaps = self._gaps
        if path[:1] == (TENANT,) and self._knows_tenant:
            gaps = gaps - {()}
        return not any(is_within(path, gap) for gap in gaps)


def review_examples(project: Project) -> ExampleReview:
    """Judge each schema's example records. The project's definitions must be readable."""
    definitions = project.definitions
    view = view_of_definitions(definitions.by_ref, StandardSource(project.library))
    review = ExampleReview()
    for ref in definitions.with_examples:
        item = definitions.sources[ref].item
        if not definitions.by_ref[ref].is_schema:
            hint = "Move the key to a schema that uses this."
            review.errors.append(Problem("only a schema can have `records`", hint, item.position("records")))
            continue
        files, problems = example_files(item, project.root)
        review.errors += problems
        if shape_findings(ResourceGraph(view.resources, {}), [ref]):
            review.unchecked.append(f'The example records of "{ref}": its fields cannot be worked out.')
            continue
        graph = view.graph([ref])
        schema = PartialSchema(graph, ref)
        review.unchecked += _unchecked_fields(ref, schema.unknown, project)
        for file in files:
            for finding in _findings(schema, file, project, review):
                cause = cause_of(finding, graph, ref, definitions) or file.entry
                _add(review, RefusedExample(ref, file, finding, cause))
    return review


def _findings(schema: PartialSchema, file: ExampleFile, project: Project, review: ExampleReview) -> list[RecordFinding]:
    """Judge one file, or add to the review why that is not possible."""
    if file.name.lower().endswith(".parquet") and not find_spec("pyarrow"):
        review.unchecked.append(
            f"The records in {file.name}: Parquet needs `pip install pyarrow`, which the pipelines "
            "do not run. JSON lines are checked everywhere."
        )
        return []
    try:
        report = schema.check(project.root, file.name, file.mode)
    except ConfigError as error:
        review.errors.append(Problem(f"records: {file.name} cannot be checked", str(error), file.entry))
        return []
    review.warnings += (Problem(f"records: {note.removesuffix('.')}", "", file.entry) for note in report.notes)
    return report.findings


def _add(review: ExampleReview, example: RefusedExample) -> None:
    finding = example.finding
    if finding.level == "error":
        review.refused.append(example)
    else:
        message = f'in {_records_of(finding)} of "{example.schema}": {finding.message}'
        review.warnings.append(Problem(message, finding.hint, example.first_record))


def _records_of(finding: RecordFinding) -> str:
    noun = "record" if finding.count == 1 else "records"
    return f"the example {noun} {finding.where}"


def _unchecked_fields(ref: Ref, unknown: set[Ref], project: Project) -> Iterator[str]:
    if project.library is None and any(part.is_standard for part in unknown):
        yield f'Standard fields in the example records of "{ref}": run {UPDATE_LIBRARY} to check them.'
        unknown = {part for part in unknown if not part.is_standard}
    for part in sorted(unknown):
        yield f'The fields from "{part}" in the example records of "{ref}": its definition was not found.'
