"""Reading a sandbox and setting it beside the files."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from schemasync.errors import InvalidFilesError, InvalidValueError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.kinds.interface import Observed
from schemasync.model.locations import Location
from schemasync.model.refs import TENANT_ID, UNRESOLVED, Kind, Ref, resolve_include
from schemasync.model.renaming import renamed
from schemasync.model.resources import Resource
from schemasync.model.rules import RULES
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.matching import match
from schemasync.observing.polling import UNTIL_FOUND, Poller
from schemasync.observing.snapshot import look_up_missing, look_up_with_parts
from schemasync.planning.checks.references import unknown_title_findings
from schemasync.planning.diff.comparison import Comparison, compare
from schemasync.planning.diff.resources import resource_edits
from schemasync.planning.diff.retitles import suspected_retitles
from schemasync.planning.extras import keeping_extras
from schemasync.planning.plan import Unmanaged
from schemasync.platform import Sandbox
from schemasync.project.config import Environment
from schemasync.project.project import Project
from schemasync.xdm.live import Live, Snapshot
from schemasync.xdm.names import with_id_suffix


@dataclass(frozen=True)
class Observation:
    live: Live
    #: Only the kinds that the files have; no other service is asked.
    external: dict[Kind, Observed]
    facts: SandboxFacts
    comparison: Comparison
    unmanaged: list[Unmanaged]

    @property
    def unmanaged_refs(self) -> list[Ref]:
        return [resource.ref for resource in self.unmanaged]

    def suspected_retitles(self) -> dict[Ref, Ref]:
        return suspected_retitles(self.comparison, self.unmanaged_refs)


@dataclass(frozen=True)
class Observer:
    """Compares a project, whose definitions must be usable, with the sandbox of one of its environments."""

    project: Project
    environment: str
    sandbox: Sandbox
    poller: Poller

    @property
    def _settings(self) -> Environment:
        return self.project.config.environments[self.environment]

    def _facts_for(self, snapshot: Snapshot) -> SandboxFacts:
        return SandboxFacts(self.sandbox, {}, self.project.has_built_in_only(self.environment), snapshot.schema_count)

    def foresee(self, early: Snapshot, wanted: Mapping[Ref, Resource]) -> SandboxFacts:
        """Use the wait for the schemas: read Catalog now, if an edit of a schema's part is going to need it."""
        facts = self._facts_for(early)
        live, _ = match(early, self.project.definitions.by_ref, self.environment)
        parts = {ref: resource for ref, resource in wanted.items() if ref in live.resources}
        comparison = compare(parts, live.resources, {}, facts)
        if self._settings.keep_extras:
            comparison = keeping_extras(comparison)
        if not self._settings.lock and self._needs_every_user(comparison):
            facts.read_datasets()
        return facts

    def observe(
        self, snapshot: Snapshot, wanted: Mapping[Ref, Resource], facts: SandboxFacts | None = None
    ) -> Observation:
        """Compare `wanted`, which is all or part of the definitions, with the sandbox."""
        facts = facts or self._facts_for(snapshot)
        if snapshot.lacks_schemas and isinstance(facts.datasets, dict):
            look_up_with_parts(self.sandbox, snapshot, facts.datasets)
        seen = self._observe(snapshot, wanted, facts)
        if look_up_with_parts(self.sandbox, snapshot, _unlisted_outside_registry(seen)):
            seen = self._observe(snapshot, wanted, facts)
        if self._needs_every_user(seen.comparison) and self._look_up_users(seen):
            return self._observe(snapshot, wanted, facts)
        return seen

    def _needs_every_user(self, comparison: Comparison) -> bool:
        """Tell whether a schema that the listing lacks could make a verdict stricter."""
        for ref in comparison.changed:
            before, after = comparison.sides(ref)
            if before is None:
                continue
            rules = [RULES[edit.rule] for edit in resource_edits(before, after)]
            in_profile = any(comparison.before.resources[user].profile for user in comparison.before.schemas_using(ref))
            if any(rule.depends_on_state and (rule.locked == "blocked" or not in_profile) for rule in rules):
                return True
        return False

    def _look_up_users(self, seen: Observation) -> bool:
        """Look up the unlisted resources that Catalog or any listed one names, and tell whether there are any."""
        ids = set(unlisted_references(seen.live))
        if not self._settings.lock:
            comparison = seen.comparison
            with ThreadPoolExecutor(1) as pool:
                # The checks need these next, and the two services can answer at the same time.
                standard = pool.submit(comparison.look_up_standard, comparison.before.with_users(*comparison.changed))
                ids.update(seen.facts.schemas_with_datasets())
                standard.result()
        return look_up_with_parts(self.sandbox, seen.live.snapshot, ids)

    def _observe(self, snapshot: Snapshot, wanted: Mapping[Ref, Resource], facts: SandboxFacts) -> Observation:
        live = self._match_settled(snapshot, wanted)
        wanted = {ref: self._linked(resource, live) for ref, resource in wanted.items()}
        external = self._observe_external(wanted.values(), live)
        current, old_titles = dict(live.resources), dict(live.retitled)
        for observed in external.values():
            current |= observed.resources
            old_titles |= observed.retitled
        retitled = {ref: old for ref, old in old_titles.items() if ref in wanted and not wanted[ref].absent}
        facts.ids = live.ids
        comparison = compare(wanted, current, retitled, facts)
        unknown = [finding.problem(self.project.definitions.locate) for finding in unknown_title_findings(comparison)]
        if unknown:
            raise InvalidFilesError(unknown)
        if self._settings.keep_extras:
            comparison = keeping_extras(comparison)
        return Observation(live, external, facts, comparison, [*self._unmanaged(live)])

    def _match_settled(self, snapshot: Snapshot, wanted: Mapping[Ref, Resource]) -> Live:
        """Match the files with the snapshot, after looking up what differing resources use and the listings lack."""
        definitions = self.project.definitions
        schedule = self.poller.schedule(UNTIL_FOUND)
        while True:
            live, findings = match(snapshot, definitions.by_ref, self.environment)
            problems = [found.problem(definitions.locate) for found in findings if found.location.resource in wanted]
            if problems:
                raise InvalidFilesError(problems)
            unlisted = _unlisted_ids(live, wanted)
            if look_up_missing(self.sandbox, snapshot, unlisted):
                continue
            # An id that leads nowhere may be a resource of the files that an apply created seconds ago.
            if not unlisted or not _would_create(live, wanted):
                return live
            if not schedule.wait(f"{min(unlisted)} is in use, but the registry does not show it yet"):
                return live

    def _linked(self, resource: Resource, live: Live) -> Resource:
        """Point the references that no file answers at the live resources that they stand for."""
        defined = self.project.definitions.by_ref
        if resource == live.resources.get(resource.ref):
            return resource
        if all(ref in defined or ref in live.resources or ref.is_standard for ref in resource.references()):
            return resource
        try:
            return renamed(resource, partial(_live_ref, live, defined))
        except InvalidValueError as error:
            position = self.project.definitions.locate(Location(resource.ref, "include"))
            raise InvalidFilesError([error.problem(position)]) from None

    def _observe_external(self, wanted: Iterable[Resource], live: Live) -> dict[Kind, Observed]:
        by_kind: dict[Kind, list[Resource]] = {}
        for resource in wanted:
            if not resource.in_registry:
                by_kind.setdefault(resource.kind, []).append(resource)
        external = {kind: EXTERNAL_KINDS[kind].observe(self.sandbox, by_kind[kind], live.dialect) for kind in by_kind}
        problems = []
        for observed in external.values():
            for ref, problem in observed.problems.items():
                problems.append(replace(problem, position=self.project.definitions.locate(Location(ref))))
        if problems:
            raise InvalidFilesError(problems)
        return external

    def _unmanaged(self, live: Live) -> Iterator[Unmanaged]:
        for ref in sorted(live.resources.keys() - self.project.definitions.by_ref.keys()):
            if not live.is_ad_hoc(ref) and not self.project.ignores(live.title(ref)):
                yield Unmanaged(kind=live.resources[ref].kind, title=ref.name, id=live.ids[ref])


def unlisted_references(live: Live) -> Iterator[str]:
    """Yield the ids that live resources refer to, and that are not among them."""
    for resource in live.resources.values():
        yield from (ref.name for ref in resource.references() if ref.is_id)


def _unlisted_outside_registry(seen: Observation) -> Iterator[str]:
    """Yield the ids that the live side of a definition outside the registry uses, and that no listing showed."""
    for observed in seen.external.values():
        for resource in observed.resources.values():
            yield from (ref.name for ref in resource.uses.values() if ref.is_id)


def _unlisted_ids(live: Live, wanted: Mapping[Ref, Resource]) -> set[str]:
    """Collect the tenant ids that the snapshot lacks, from the live resources that differ from their files."""
    named: set[str] = set()
    for ref, resource in wanted.items():
        if ref in live.resources and live.resources[ref] != resource:
            named.update(target.name for target in live.resources[ref].references() if target.is_id)
    return set(filter(TENANT_ID.fullmatch, named)) - live.snapshot.documents.keys()


def _would_create(live: Live, wanted: Mapping[Ref, Resource]) -> bool:
    missing = [resource for ref, resource in wanted.items() if ref not in live.resources]
    return any(resource.in_registry and not resource.absent for resource in missing)


def _live_ref(live: Live, defined: Mapping[Ref, Resource], ref: Ref) -> Ref:
    """Find the resource meant by an id, a title with an id suffix, a name under `include`, or a previous title."""
    if ref in defined or ref in live.resources:
        return ref
    if ref.is_id:
        return live.dialect.refs.get(ref.name, ref)
    for other, resource_id in live.ids.items():
        if ref.name == with_id_suffix(live.title(other), resource_id):
            return other
    resolved = resolve_include(ref, live.resources)
    if resolved not in live.resources:
        for resource in defined.values():
            if ref.name in resource.previous_titles and ref.kind in (resource.ref.kind, UNRESOLVED):
                return resource.ref
    return resolved
