"""Remedies for a plan: for each blocked change as YAML, and for all together as definitions that are known to pass."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from schemasync.model.refs import Kind, Ref
from schemasync.model.renaming import renamed
from schemasync.model.resources import Resource
from schemasync.planning.checks.review import review
from schemasync.planning.diff.comparison import Comparison, compare
from schemasync.planning.extras import keeping_extras
from schemasync.planning.facts import Facts, Usage
from schemasync.planning.verdicts.fixes import Fixer
from schemasync.planning.verdicts.judge import Judge, Judged
from schemasync.planning.verdicts.states import Lock
from schemasync.project.short_form import write_short
from schemasync.syntax import dump_yaml
from schemasync.xdm.standard_index import StandardEntry

#: One fix can bring another blocked change to light, as restoring a field does the loss of its key.
_MAX_ROUNDS = 4
_FIELD_SECTIONS = ("fields", "root_fields")


def remedy_yaml(item: Judged, comparison: Comparison) -> str:
    """Write the keys of the resource's definition that its fix changes."""
    fixer = Fixer(comparison)
    fixer.fix(item.reach, item.is_moved)
    ref = item.edit.resource
    if ref not in fixer.fixed:
        return ""
    current = comparison.after.resources.get(ref)
    written = write_short(comparison.for_files(current), {}) if current else {}
    keys = _changed_keys(written, write_short(comparison.for_files(fixer.fixed[ref]), {}))
    if not keys:
        return ""
    comment = f"# In place of {item.edit.name}:\n" if item.edit.is_respelling else ""
    return comment + dump_yaml([keys])


def _changed_keys(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """Keep the keys that differ, and under `fields` only the fields that do."""
    changed = {}
    for key, value in new.items():
        if key in _FIELD_SECTIONS and key in old and value != old[key]:
            changed[key] = {name: _changed_field(old[key].get(name), field) for name, field in value.items()}
            changed[key] = {name: field for name, field in changed[key].items() if field}
        elif value != old.get(key):
            changed[key] = value
    return changed


def _changed_field(old: Any, new: Any) -> Any:
    if old == new:
        return None
    if not isinstance(old, dict) or not isinstance(new, dict) or _own_keys(old) != _own_keys(new):
        return new
    for key in ("items", "values"):
        if key in new:
            return {"type": new["type"], key: _changed_field(old.get(key), new[key])}
    return {"type": new["type"]} | _changed_keys(old, new)


def _own_keys(field: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in field.items() if key not in ("fields", "items", "values")}


def passing_definitions(comparison: Comparison, judged: list[Judged], lock: Lock) -> dict[Ref, Resource]:
    """Fix all that is blocked, and plan again to prove it. Returns the definitions that change, or none on failure."""
    retitles = {item.edit.resource: item.edit.before for item in judged if item.suggests_retitle}
    fixed: dict[Ref, Resource] = {}
    keeps_extras = comparison.keeps_extras
    if retitles:
        for ref, live in retitles.items():
            resource = comparison.after.resources[ref]
            fixed[ref] = replace(resource, previous_titles=(*resource.previous_titles, live.name))
        comparison = _retitled(comparison, fixed, retitles)
    for _ in range(_MAX_ROUNDS):
        if keeps_extras and not comparison.keeps_extras:
            comparison = keeping_extras(comparison)
        reviewed = review(comparison, online=lock != "everything")
        if not reviewed.resolvable:
            break
        judged = Judge(comparison, lock, (), lambda _: None).judge(reviewed.type_conflicts)
        blocked = [item for item in judged if item.change.verdict == "blocked"]
        if not blocked:
            return {} if any(finding.level != "warning" for finding in reviewed.findings) else fixed
        fixer = Fixer(comparison)
        for item in blocked:
            fixer.fix(item.reach, item.is_moved)
        if not fixer.fixed or not fixer.fixed.keys() <= comparison.wanted.keys():
            break
        fixes = {ref: comparison.for_files(resource) for ref, resource in fixer.fixed.items()}
        fixed |= fixes
        wanted = {**comparison.wanted, **fixes}
        comparison = compare(wanted, comparison.before.resources, comparison.retitled, comparison.facts)
    return {}


def _retitled(comparison: Comparison, fixed: Mapping[Ref, Resource], retitles: Mapping[Ref, Ref]) -> Comparison:
    """Compare again as if the files named each live title under `previous_titles`."""
    new_refs = {live: ref for ref, live in retitles.items()}

    def with_new_titles(resources: Mapping[Ref, Resource]) -> dict[Ref, Resource]:
        moved = [renamed(resource, lambda ref: new_refs.get(ref, ref)) for resource in resources.values()]
        return {resource.ref: resource for resource in moved}

    retitled = {**comparison.retitled, **{ref: live.name for ref, live in retitles.items()}}
    wanted = with_new_titles({**comparison.wanted, **fixed})
    facts = _RetitledFacts(comparison.facts, retitles)
    return compare(wanted, with_new_titles(comparison.before.resources), retitled, facts)


class _RetitledFacts:
    """Answers for a schema under its new title what the sandbox says under its old one."""

    def __init__(self, facts: Facts, old_refs: Mapping[Ref, Ref]) -> None:
        self._facts = facts
        self._old_refs = old_refs
        self.lacks_library = facts.lacks_library

    def standard_entries(self, kind: Kind) -> Mapping[str, StandardEntry] | None:
        return self._facts.standard_entries(kind)

    def standard(self, wanted: Mapping[Ref, Kind]) -> Mapping[Ref, Resource | None]:
        return self._facts.standard(wanted)

    def usage(self, schemas: Collection[Ref]) -> Mapping[Ref, Usage]:
        asked = {schema: self._old_refs.get(schema, schema) for schema in schemas}
        answers = self._facts.usage(list(asked.values()))
        return {schema: answers[old] for schema, old in asked.items()}

    def namespaces(self) -> Mapping[str, str] | None:
        return self._facts.namespaces()
