"""Checking files of records against a schema."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from schemasync.records.envelopes import records_in
from schemasync.records.faults import NO_VALUE, Fault, Occurrence
from schemasync.records.findings import Describer
from schemasync.records.json_schema import tenant_key
from schemasync.records.judge import Judge
from schemasync.records.oddities import STAND_IN, TOO_DEEP, oddities
from schemasync.records.reading.files import RecordFile
from schemasync.records.reading.items import Damage, Item, Suspect
from schemasync.records.report import Mode, RecordReport
from schemasync.records.schema import RecordSchema
from schemasync.records.tally import Tally
from schemasync.records.tenants import TenantFinder, require_valid_tenant
from schemasync.records.unknown_keys import FieldNames

PROGRESS_INTERVAL = 100_000

# Several records vote on the tenant's key, so that one with a misspelled key cannot put all the others in the wrong.
_VOTERS = 50
# No record has this key, so the first one with the tenant's fields is not faultless, and gets a closer look.
_NO_TENANT_YET = "_\0"
# The validator holds all of a record's errors at once, at about 2 kB each.
_MOST_VALUES_EXPLAINED = 25_000
# These say why a record is not JSON.
_NOT_JSON = frozenset({"encoding", "not-finite"})


def check_files(
    schema: RecordSchema,
    files: Iterable[str | Path],
    *,
    mode: Mode = "streaming",
    tenant: str | None = None,
    show_values: bool = False,
    folder: Path = Path(),
    progress: Callable[[str, int], None] | None = None,
) -> RecordReport:
    """Judge every record of these files, which are relative to `folder` and are named in the report as given.

    `progress` hears a file's name and how many of its records are done. A file that cannot be read is a ConfigError.
    """
    require_valid_tenant(tenant)
    checker = _Checker(schema, mode, tenant_key(tenant) if tenant else None, show_values)
    for file in [RecordFile(given, folder) for given in files]:
        checker.check(file, progress)
    return checker.report()


def _document_of(value: Any) -> Any:
    return value.value if type(value) is Suspect else value


class _Checker:
    def __init__(self, schema: RecordSchema, mode: Mode, tenant: str | None, show_values: bool) -> None:
        self._schema = schema
        self._mode = mode
        self._fields = frozenset(schema.root.children)
        self._names = FieldNames(schema.root)
        self._tally = Tally(self._names, show_values)
        self._finder = TenantFinder(schema.root)
        self._tenant = tenant
        self._seeks_tenant = tenant is None and self._finder.has_tenant_fields
        self._judge = Judge(schema, mode, tenant or _NO_TENANT_YET)
        self._notes: list[str] = []
        self._total = 0
        self._file = ""
        #: How many records of the current file are done.
        self._done = 0
        self._has_envelopes = False

    def check(self, file: RecordFile, progress: Callable[[str, int], None] | None) -> None:
        self._file, self._done, self._has_envelopes = file.name, 0, False
        with file.items(self._fields) as items:
            while self._check_items(islice(items, PROGRESS_INTERVAL)) == PROGRESS_INTERVAL:
                if progress:
                    progress(file.name, self._done)
        self._total += self._done
        if not self._done:
            self._notes.append(f"{file.name} has 0 records.")
        if file.is_parquet and self._mode == "streaming":
            self._notes.append(f"{file.name} is Parquet, which only batch ingestion takes. Pass --mode batch.")
        if self._has_envelopes and self._mode == "batch":
            self._notes.append(f"{file.name} holds streaming messages. Take the records out of them for a batch.")

    def _check_items(self, items: Iterator[Item]) -> int:
        """Check items, and return how many there were."""
        count = 0
        for line, value in items:
            count += 1
            if self._judge.is_faultless(value):
                self._done += 1
            elif self._seeks_tenant and self._has_news_of_tenant(value):
                voters = [(line, value), *islice(items, _VOTERS - 1)]
                self._choose_tenant(voters)
                count += len(voters) - 1
                for voter in voters:
                    self._check_closely(*voter)
            else:
                self._check_closely(line, value)
        return count

    def _check_closely(self, line: int | None, value: Any) -> None:
        document = _document_of(value)
        for record in records_in(document, self._fields):
            self._done += 1
            if record is not document:
                self._has_envelopes = True
            if type(value) is Damage:
                faults = [(Fault((), "damaged", detail=value.reason), value.excerpt or NO_VALUE, False)]
            elif type(value) is Suspect:
                faults = self._faults_of_suspect(record, value.is_json)
            else:
                faults = self._judge.faults(record)
            if faults:
                self._tally.add(faults, self._file, line, self._done)

    def _faults_of_suspect(self, record: Any, is_json: bool) -> list[Occurrence]:
        found, values = oddities(record, self._schema.root, self._tenant)
        if TOO_DEEP in found:
            return found
        has_stand_ins = any(fault.cause in _NOT_JSON for fault, _, _ in found)
        if not is_json and not has_stand_ins:
            return [(Fault((), "damaged", detail="syntax"), NO_VALUE, False)]
        first_only = values > _MOST_VALUES_EXPLAINED
        for fault, value, batch_accepts in self._judge.faults(record, first_only=first_only):
            is_about_stand_in = has_stand_ins and value == STAND_IN and fault.key is None
            if not is_about_stand_in:
                # Whether a batch would take the record cannot be told from its first fault.
                found.append((fault, value, batch_accepts and not first_only))
        return found

    def _has_news_of_tenant(self, value: Any) -> bool:
        """Tell whether to hold a vote. A first record that is faulty may be so in its tenant's key, so it gets one."""
        if not self._done:
            return True
        guess = self._finder.best_guess(records_in(_document_of(value), self._fields))
        return guess is not None and (guess.is_sure or self._tenant is None)

    def _choose_tenant(self, voters: list[Item]) -> None:
        records = []
        for _, value in voters:
            records += records_in(_document_of(value), self._fields)
        guess = self._finder.best_guess(records)
        if guess:
            self._tenant = guess.key
            self._seeks_tenant = not guess.is_sure
            self._judge = Judge(self._schema, self._mode, guess.key)

    def report(self) -> RecordReport:
        describer = Describer(self._schema, self._names, self._tenant)
        findings = [describer.finding(fault, group) for fault, group in self._tally.groups().items()]
        findings.sort(key=lambda finding: (-finding.count, finding.level, finding.path))
        notes = list(self._notes)
        for rule in self._judge.skipped_rules:
            notes.append(f"The {rule} was not checked, because it is not valid JSON Schema.")
        return RecordReport(
            title=self._schema.title,
            mode=self._mode,
            tenant=self._tenant,
            records=self._total,
            invalid=self._tally.invalid,
            valid_in_batch=self._tally.valid_in_batch,
            findings=findings,
            notes=notes,
        )
