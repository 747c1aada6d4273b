"""Counting faults by path and cause, in memory that does not grow with the records."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from schemasync.model.paths import FieldPath
from schemasync.records.faults import NO_VALUE, Fault, Occurrence
from schemasync.records.report import RecordPlace
from schemasync.records.unknown_keys import HIDDEN, FieldNames

MAX_PLACES = 3
#: Further unknown keys of one object share a finding.
MAX_UNKNOWN_KEYS = 100
_VALUE_LENGTH = 200


@dataclass(slots=True)
class Group:
    """The records that have one fault."""

    count: int = 0
    #: In how many of them batch ingestion would refuse the value too.
    refused_in_batch: int = 0
    places: list[RecordPlace] = field(default_factory=list)
    #: A record counts once, however often it has the fault. These are the numbers of the last ones counted.
    last_counted: int = 0
    last_refused_in_batch: int = 0


class Tally:
    def __init__(self, names: FieldNames, show_values: bool) -> None:
        self._names = names
        self._show_values = show_values
        self._unknown_keys: Counter[FieldPath] = Counter()
        self._added = 0
        self.groups: dict[Fault, Group] = {}
        self.invalid = 0
        #: How many of the invalid records batch ingestion would accept.
        self.valid_in_batch = 0

    def add(self, occurrences: list[Occurrence], file: str, line: int | None, record: int) -> None:
        """Count the faults of one record."""
        self._added += 1
        number = self._added
        is_refused = is_refused_in_batch = False
        for fault, value, batch_accepts in occurrences:
            group = self.groups.get(fault) or self._group_for(fault)
            if group.last_counted != number:
                group.last_counted = number
                group.count += 1
                if group.count <= MAX_PLACES:
                    group.places.append(RecordPlace(file=file, line=line, record=record, value=self._shown(value)))
            if fault.level == "error":
                is_refused = True
                if not batch_accepts and group.last_refused_in_batch != number:
                    is_refused_in_batch = True
                    group.last_refused_in_batch = number
                    group.refused_in_batch += 1
        if is_refused:
            self.invalid += 1
            if not is_refused_in_batch:
                self.valid_in_batch += 1

    def _group_for(self, fault: Fault) -> Group:
        key = fault.key
        if key is not None:
            if self._unknown_keys[fault.path] >= MAX_UNKNOWN_KEYS:
                fault = fault._replace(key=HIDDEN, detail="many")
            elif not self._show_values and not self._names.is_printable(key):
                fault = fault._replace(key=HIDDEN, detail="personal")
            else:
                self._unknown_keys[fault.path] += 1
        if fault not in self.groups:
            self.groups[fault] = Group()
        return self.groups[fault]

    def _shown(self, value: Any) -> str | None:
        if not self._show_values or value is NO_VALUE:
            return None
        try:
            text = json.dumps(value, ensure_ascii=False, skipkeys=True)
        except RecursionError:
            return None
        if len(text) > _VALUE_LENGTH:
            text = text[:_VALUE_LENGTH] + "..."
        return text.encode(errors="backslashreplace").decode()
