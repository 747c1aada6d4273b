"""A plan's remedies: YAML for each blocked change, and definitions that are proved to pass for them all."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from schemasync.model.locations import Location
from schemasync.model.refs import Kind, Ref
from schemasync.model.renaming import renamed
from schemasync.model.resources import Resource
from schemasync.model.rules import RuleName
from schemasync.planning.checks.review import review
from schemasync.planning.diff.comparison import Comparison, compare
from schemasync.planning.extras import keeping_extras
from schemasync.planning.facts import Facts, Usage
from schemasync.planning.verdicts.fixes import ENUM_RULES, Fixer
from schemasync.planning.verdicts.judge import Judge, Judged
from schemasync.planning.verdicts.states import Lock
from schemasync.project.short_form import write_short
from schemasync.syntax import dump_yaml
from schemasync.xdm.standard_index import StandardEntry

#: One fix can bring another blocked change to light, as restoring a field does the loss of its key.
_MAX_ROUNDS = 6
_MAX_RETRIES = 8
_FIELD_SECTIONS = ("fields", "root_fields")

BY_HAND = "No single fix is right here, so make the edit by hand."

#: What tells a change from the others, also in a later round.
_Identity = tuple[Location, RuleName]


@dataclass
class _Proof:
    """Definitions with which nothing is blocked but the changes that are `left`."""

    fixed: dict[Ref, Resource] = field(default_factory=dict)
    left: set[_Identity] = field(default_factory=set)
    words: dict[_Identity, str] = field(default_factory=dict)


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
            fields = {name: _changed_field(old[key].get(name), spec) for name, spec in value.items()}
            changed[key] = {name: spec for name, spec in fields.items() if spec}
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


def _own_keys(spec: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in spec.items() if key not in ("fields", "items", "values")}


def passing_definitions(comparison: Comparison, judged: list[Judged], lock: Lock) -> dict[Ref, Resource]:
    """Fix what is blocked, and plan again to prove it. Returns the definitions that change.

    A change that is left to the user, or is fixed in another way than its rule's, gets a remedy that says so.
    """
    retitles = {item.edit.resource: item.edit.before for item in judged if item.suggests_retitle}
    fixed: dict[Ref, Resource] = {}
    for ref, live in retitles.items():
        resource = comparison.after.resources[ref]
        fixed[ref] = replace(resource, previous_titles=(*resource.previous_titles, live.name))
    if retitles:
        comparison = _retitled(comparison, fixed, retitles)
    blocked = [item for item in judged if item.change.verdict == "blocked"]
    proof = _best_proof(comparison, lock, sorted({item.edit.resource for item in blocked}))
    if proof is None:
        return {}
    for item in blocked:
        item.change.remedy = _remedy_in_words(item, proof)
    return fixed | proof.fixed


def _remedy_in_words(item: Judged, proof: _Proof) -> str:
    if _identity(item) in proof.left:
        if item.reach.indirect:
            return f"Make the schema's parts agree with the field that it has. {BY_HAND}"
        return f"{item.change.remedy} {BY_HAND}"
    if _identity(item) in proof.words:
        return proof.words[_identity(item)]
    if _is_consequence(item):
        return "This follows from another change, and is settled with it."
    return item.change.remedy


def _best_proof(comparison: Comparison, lock: Lock, blocked: list[Ref]) -> _Proof | None:
    """Fix every resource, or else all but one whose fix leads to an error."""
    proof = _prove(comparison, lock, None)
    for ref in blocked[:_MAX_RETRIES]:
        proof = proof or _prove(comparison, lock, ref)
    return proof


def _prove(comparison: Comparison, lock: Lock, spared: Ref | None) -> _Proof | None:
    """Fix and plan in rounds, leaving one resource's changes alone. Returns None if that ends in an error."""
    proof = _Proof()
    known_errors = None
    for _ in range(_MAX_ROUNDS):
        reviewed = review(comparison, online=lock != "everything")
        errors = {found.message for found in reviewed.findings if found.level != "warning"}
        if known_errors is None:
            known_errors = errors
        fixer = Fixer(comparison)
        blocked = []
        if reviewed.resolvable:
            judged = Judge(comparison, lock, (), lambda _: None).judge(reviewed.type_conflicts)
            blocked = [item for item in judged if item.change.verdict == "blocked"]
        proof.words = _fix_each(fixer, [item for item in blocked if item.edit.resource != spared]) | proof.words
        if not fixer.fixed:
            proof.left = set(map(_identity, blocked))
            # An error that was there before may belong to the resource that is left alone.
            unexplained = errors - known_errors if spared and blocked else errors
            return None if unexplained else proof
        if not fixer.fixed.keys() <= comparison.wanted.keys():
            return None
        fixes = {ref: comparison.for_files(resource) for ref, resource in fixer.fixed.items()}
        proof.fixed |= fixes
        wanted = {**comparison.wanted, **fixes}
        again = compare(wanted, comparison.before.resources, comparison.retitled, comparison.facts)
        comparison = keeping_extras(again) if comparison.keeps_extras else again
    return None


def _fix_each(fixer: Fixer, blocked: list[Judged]) -> dict[_Identity, str]:
    """Fix the causes first, and their consequences only if that changes nothing. Returns any reworded remedies."""
    causes = [item for item in blocked if not _is_consequence(item)]
    # An enum comes last, because it can stay as it is on a field that another fix gives a new name.
    causes.sort(key=lambda item: item.edit.rule in ENUM_RULES)
    words = {}
    for item in causes:
        words[_identity(item)] = fixer.fix(item.reach, item.is_moved)
    if not fixer.fixed:
        for item in blocked:
            words[_identity(item)] = fixer.fix(item.reach, item.is_moved)
    return {identity: text for identity, text in words.items() if text}


def _is_consequence(item: Judged) -> bool:
    return item.reach.indirect or item.edit.subject == "type conflict"


def _identity(item: Judged) -> _Identity:
    return item.edit.location, item.edit.rule


def _retitled(comparison: Comparison, fixed: Mapping[Ref, Resource], retitles: Mapping[Ref, Ref]) -> Comparison:
    """Compare again as if the files named each live title under `previous_titles`."""
    new_refs = {live: ref for ref, live in retitles.items()}

    def with_new_titles(resources: Mapping[Ref, Resource]) -> dict[Ref, Resource]:
        moved = [renamed(resource, lambda ref: new_refs.get(ref, ref)) for resource in resources.values()]
        return {resource.ref: resource for resource in moved}

    retitled = {**comparison.retitled, **{ref: live.name for ref, live in retitles.items()}}
    wanted = with_new_titles({**comparison.wanted, **fixed})
    facts = _RetitledFacts(comparison.facts, retitles)
    again = compare(wanted, with_new_titles(comparison.before.resources), retitled, facts)
    return keeping_extras(again) if comparison.keeps_extras else again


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
