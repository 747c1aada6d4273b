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
#: If an object has more unknown keys that resemble no field, they are taken for data, such as user names.
MAX_STRANGE_KEYS = 20
_SHOWN_LENGTH = 200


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
    #: For a key that may turn out to be data, the group of all such keys in its object.
    wider: "Group | None" = None


class Tally:
    def __init__(self, names: FieldNames, show_values: bool) -> None:
        self._names = names
        self._show_values = show_values
        self._groups: dict[Fault, Group] = {}
        self._unknown_keys: Counter[FieldPath] = Counter()
        self._strange_keys: Counter[FieldPath] = Counter()
        self._wider_groups: dict[FieldPath, Group] = {}
        self._added = 0
        self.invalid = 0
        #: How many of the invalid records batch ingestion would accept.
        self.valid_in_batch = 0

    def add(self, occurrences: list[Occurrence], file: str, line: int | None, record: int) -> None:
        """Count the faults of one record."""
        self._added += 1
        number = self._added
        is_refused = is_refused_in_batch = False
        for fault, value, batch_accepts in occurrences:
            group: Group | None = self._groups.get(fault) or self._group_for(fault)
            is_error = fault.level == "error"
            is_refused |= is_error
            while group:
                if group.last_counted != number:
                    group.last_counted = number
                    group.count += 1
                    if group.count <= MAX_PLACES:
                        group.places.append(RecordPlace(file=file, line=line, record=record, value=self._shown(value)))
                if is_error and not batch_accepts and group.last_refused_in_batch != number:
                    is_refused_in_batch = True
                    group.last_refused_in_batch = number
                    group.refused_in_batch += 1
                group = group.wider
        if is_refused:
            self.invalid += 1
            if not is_refused_in_batch:
                self.valid_in_batch += 1

    def groups(self) -> dict[Fault, Group]:
        """Return the groups to report. Keys that are taken for data have one group for each object."""
        data_paths = {path for path, count in self._strange_keys.items() if count > MAX_STRANGE_KEYS}
        groups = {}
        for fault, group in self._groups.items():
            if group.wider and fault.path in data_paths:
                groups[fault._replace(key=HIDDEN, detail="personal")] = group.wider
            else:
                groups[fault] = group
        return groups

    def _group_for(self, fault: Fault) -> Group:
        """Find or make the group of a fault that has none under its own name."""
        if fault.key is None:
            return self._groups.setdefault(fault, Group())
        key, path = fault.key[:_SHOWN_LENGTH], fault.path
        is_full = self._unknown_keys[path] >= MAX_UNKNOWN_KEYS
        is_data = is_full and self._strange_keys[path] > MAX_STRANGE_KEYS
        if is_data or not (self._show_values or self._names.is_printable(path, key)):
            fault = fault._replace(key=HIDDEN, detail="personal")
        elif is_full:
            fault = fault._replace(key=HIDDEN, detail="many")
        else:
            fault = fault._replace(key=key)
        if fault not in self._groups:
            self._groups[fault] = self._group_of_key(fault)
        return self._groups[fault]

    def _group_of_key(self, fault: Fault) -> Group:
        if fault.detail == "many":
            return Group()
        if not fault.detail:
            self._unknown_keys[fault.path] += 1
            if self._show_values or self._names.meant(fault.path, fault.key or ""):
                return Group()
            self._strange_keys[fault.path] += 1
        return Group(wider=self._wider_groups.setdefault(fault.path, Group()))

    def _shown(self, value: Any) -> str | None:
        if not self._show_values or value is NO_VALUE:
            return None
        try:
            text = json.dumps(value, ensure_ascii=False, skipkeys=True)
        except RecursionError:
            return None
        if len(text) > _SHOWN_LENGTH:
            text = text[:_SHOWN_LENGTH] + "..."
        return text.encode(errors="backslashreplace").decode()
