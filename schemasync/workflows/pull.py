"""`pull`: a sandbox's resources into the project's files."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from schemasync.errors import ConfigError, InvalidFilesError, PlatformError, Problem
from schemasync.kinds import EXTERNAL_KINDS, namespaces_among, namespaces_used
from schemasync.kinds.interface import ExternalKind
from schemasync.model.arguments import as_names
from schemasync.model.edits import Edit
from schemasync.model.fields import Json
from schemasync.model.graph import closure
from schemasync.model.locations import Location
from schemasync.model.refs import Kind, Ref, find_named, shared_titles
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.observing.facts import StandardFacts
from schemasync.observing.observation import Observation, unlisted_references
from schemasync.observing.snapshot import look_up_with_parts
from schemasync.planning.checks.review import static_findings
from schemasync.planning.diff.comparison import compare, respelled
from schemasync.planning.diff.fields import without_guesses
from schemasync.planning.diff.resources import resource_edits
from schemasync.project.editing.blending import blend
from schemasync.project.editing.rewriter import Rewriter
from schemasync.project.editing.writable import unwritable
from schemasync.workflows.adoptable import adoptable
from schemasync.workflows.advice import Adviser, is_own_difference, judged_differences, retitle_advice
from schemasync.workflows.connection import Connection
from schemasync.workflows.load import usable_definitions
from schemasync.workflows.pull_limits import defined_elsewhere, narrower_references, without_experiments
from schemasync.workflows.pull_result import Pulled, PullResult
from schemasync.xdm.layout import PARTLY_HIDDEN, is_ad_hoc
from schemasync.xdm.names import title_of


def pull(
    connection: Connection,
    titles: Iterable[str] = (),
    *,
    overwrite: bool = False,
    datasets: bool = False,
    mappers: bool = False,
) -> PullResult:
    """Write everything into the files, or the titles with what they depend on.

    Only `overwrite` replaces or drops what a file says, and if there are titles, only in those. `datasets` and
    `mappers` ask for all of those, or with titles for the ones that use what is pulled.
    """
    kinds = [kind for kind, asked in (("mapper", mappers), ("dataset", datasets)) if asked]
    wanted = usable_definitions(connection.project).by_ref
    seen = connection.observe(wanted)
    fetched = {name: EXTERNAL_KINDS[name].fetch(connection.sandbox) for name in kinds if name not in seen.external}
    # Look up every part that the listings lack, before anything is skipped for lacking it.
    if look_up_with_parts(connection.sandbox, seen.live.snapshot, _unlisted_ids(seen, kinds, fetched)):
        seen = connection.observe(wanted, seen.live.snapshot)
    run = _Pull(connection, seen, fetched)
    found = {title: run.find(title) for title in as_names(titles)}
    for kind in EXTERNAL_KINDS.values():
        if kind.name in kinds or (kind.pulled == "once defined" and kind.name in run.seen.external):
            run.offer(kind)
        elif not all(found.values()):
            run.offer(kind, only=[title for title, ref in found.items() if ref is None])
    named = {ref or run.named(title) for title, ref in found.items()}
    chosen = run.choose(named, kinds)
    run.write(chosen, overwritten=(named or chosen) if overwrite else ())
    return run.result


def _unlisted_ids(seen: Observation, kinds: Collection[Kind], fetched: Mapping[Kind, list[Json]]) -> Iterator[str]:
    """Yield the ids that no listing showed, but that a live resource or one of these kinds' documents refers to."""
    yield from unlisted_references(seen.live)
    for name in kinds:
        kind = EXTERNAL_KINDS[name]
        documents = fetched[name] if name in fetched else seen.external[name].others
        for document in filter(kind.is_custom, documents):
            resource = kind.from_live(document, "", seen.live.dialect)
            yield from (ref.name for ref in resource.uses.values() if ref.is_id)


class _Pull:
    def __init__(self, connection: Connection, seen: Observation, fetched: Mapping[Kind, list[Json]]) -> None:
        self.seen = seen
        self._fetched = fetched
        self.result = PullResult(connection.sandbox.name)
        self._connection = connection
        self._project = connection.project
        self._live = seen.live
        #: The files' resources, with what they leave open filled in.
        self._ours = {ref: seen.comparison.as_defined(ref) for ref in seen.comparison.wanted}
        #: The live resources that can be pulled.
        self._available = {ref: found for ref, found in self._live.resources.items() if not self._live.is_ad_hoc(ref)}
        for name, observed in seen.external.items():
            if EXTERNAL_KINDS[name].keeps_title:
                self._available |= observed.resources
        #: The chosen ones among them, as files would hold them.
        self._theirs: dict[Ref, Resource] = {}

    def offer(self, kind: ExternalKind, only: Collection[str] | None = None) -> None:
        """Make available what has no file of a kind outside the registry: all of it, or what these names may mean."""
        taken = [*self._available, *self._ours]
        resources, skipped = adoptable(kind, self._without_file(kind), self._live.dialect, taken, self._project)
        if only is None:
            self.result.skipped += skipped
        for resource in resources:
            if only is None or resource.title in only or resource.ref.qualified in only:
                self._available[resource.ref] = resource

    def _without_file(self, kind: ExternalKind) -> list[Json]:
        if kind.name in self.seen.external:
            return self.seen.external[kind.name].others
        if kind.name in self._fetched:
            return self._fetched[kind.name]
        return kind.fetch(self._connection.sandbox)

    def _namespaces_for(self, chosen: Collection[Ref]) -> list[Ref]:
        """Choose the custom namespaces that have no file, and that identities of the chosen resources use."""
        users = [self._theirs[ref] for ref in chosen]
        if not any(descriptor.namespaces for user in users for descriptor in user.descriptors.values()):
            return []
        offered: dict[Ref, Resource] = {}
        for kind in EXTERNAL_KINDS.values():
            if kind.pulled != "when used":
                continue
            try:
                resources, _ = adoptable(kind, self._without_file(kind), self._live.dialect, self._ours, self._project)
            except PlatformError as error:
                self.result.notes.append(Problem(f"no {kind.noun} was pulled: {error.in_one_line}", ""))
            else:
                offered |= {resource.ref: resource for resource in resources}
        for ref in defined_elsewhere(self._project.definitions, offered, {}):
            del offered[ref]
        namespaces = namespaces_among(offered.values())
        used = {ref for user in users for ref in namespaces_used(user, namespaces)}
        self._theirs |= {ref: offered[ref] for ref in used}
        return list(used)

    def find(self, name: str) -> Ref | None:
        """Find a live resource by its id, its title or KIND/TITLE."""
        live = {*self._available, *self.seen.comparison.before.resources}
        return self._live.dialect.refs.get(name) or find_named(name, live)

    def named(self, name: str) -> Ref:
        ref = self.find(name)
        if ref is None:
            guess = suggestion(name, (other.name for other in self._available))
            hint = guess or "`schemasync list` shows what it has; ad hoc resources cannot be pulled."
            raise ConfigError(f'The sandbox "{self._connection.sandbox.name}" has no "{name}". {hint}')
        return ref

    def choose(self, named: set[Ref], kinds: Collection[Kind]) -> list[Ref]:
        """Decide what to pull. What is left out goes into the result, with its reason."""
        available, live = self._available, self._live
        ignored = {ref for ref in live.ids if ref not in self._ours and self._project.ignores(live.title(ref))}
        wanted = available.keys() - ignored
        starts = named & available.keys() if named else wanted
        chosen = closure(starts, lambda ref: wanted.intersection(available[ref].references()))
        chosen |= {ref for ref in wanted if ref.kind in kinds and chosen.intersection(available[ref].uses.values())}
        elsewhere = defined_elsewhere(self._project.definitions, available, live.ids)
        if self._connection.environment.keep_extras:
            chosen = self._guard_experiments(chosen, named, kinds, elsewhere)
        self._theirs = {ref: self._portable(available[ref]) for ref in chosen}
        obstacles = unwritable(chosen, available, self._invalid(chosen) | self._known_obstacles(named) | elsewhere)
        self.result.skipped += [(ref.name, obstacle.reason) for ref, obstacle in sorted(obstacles.items())]
        if not named:
            self.result.skipped += [(ref.name, "it matches `ignore`") for ref in sorted(ignored)]
            for document in filter(is_ad_hoc, live.snapshot.documents.values()):
                reason = "it is ad hoc, so an ingestion flow owns it"
                self.result.skipped.append((title_of(document) or document["$id"], reason))
        chosen -= obstacles.keys()
        return sorted({*chosen, *self._namespaces_for(chosen)})

    def _guard_experiments(
        self, chosen: set[Ref], named: set[Ref], kinds: Collection[Kind], elsewhere: Mapping[Ref, str]
    ) -> set[Ref]:
        """Take from a sandbox that keeps extras only what was asked for by name, or say that it is taken."""
        comparison = self.seen.comparison
        if self._ours and not named:
            chosen, reasons = without_experiments(comparison, {ref: self._available[ref] for ref in chosen}, kinds)
            self.result.skipped += [(ref.name, elsewhere.get(ref, reasons[ref])) for ref in sorted(reasons)]
        elif any(ref in comparison.bare or ref not in self._ours for ref in chosen - elsewhere.keys()):
            message = f"{self._connection.environment_name} has `keep_extras`, so this pull may hold experiments"
            hint = "What is in the files goes to the other environments too. Review it before you commit."
            self.result.notes.append(Problem(message, hint))
        return chosen

    def write(self, chosen: list[Ref], overwritten: Collection[Ref]) -> None:
        theirs = {ref: self._theirs[ref] for ref in chosen}
        outcomes = dict(theirs)
        for ref in theirs.keys() & self._ours.keys() - set(overwritten):
            outcomes[ref] = blend(self._ours[ref], theirs[ref])
        rewriter = Rewriter(self._project, self._ours | outcomes, self.seen.comparison.standard.ids)
        rewriter.standard_titles = self.seen.comparison.standard.titles_in(
            outcome for ref, outcome in outcomes.items() if ref not in self._ours
        )
        for ref, outcome in outcomes.items():
            if ref not in self._ours:
                self.result.files.append(Pulled(ref.name, rewriter.add(outcome), new=True))
            elif outcome.absent:
                self.result.skipped.append((ref.name, "its file says `absent: true`; --overwrite brings it back"))
            else:
                self._update(rewriter, theirs[ref], outcome)
        self._qualify_includes(rewriter, outcomes)
        self._advise(outcomes)
        self.result.notes += narrower_references(self._project.definitions, outcomes, self._project.config.environments)
        rewriter.write()

    def _qualify_includes(self, rewriter: Rewriter, outcomes: dict[Ref, Resource]) -> None:
        """Write KIND/TITLE in each `include` whose title a pulled resource makes ambiguous."""
        added = outcomes.keys() - self._ours.keys()
        ambiguous = shared_titles(ref for ref in (*self._ours, *added) if ref.kind in ("fieldgroup", "datatype"))
        ambiguous &= {ref.name for ref in added}
        for ref, resource in self._ours.items():
            names = {included.name for included in resource.includes}
            if ref.kind in ("class", "fieldgroup") and names & ambiguous:
                source = self._project.definitions.sources[ref]
                rewriter.change(source, self.seen.comparison.wanted[ref], resource, outcomes.get(ref, resource))

    def _advise(self, outcomes: dict[Ref, Resource]) -> None:
        """Say how to settle what the files keep, as drift would after this pull."""
        if not any(pulled.kept for pulled in self.result.files):
            return
        before = self.seen.comparison
        comparison = compare({**before.wanted, **outcomes}, before.before.resources, before.retitled, self.seen.facts)
        try:
            judged = judged_differences(self._connection, comparison)
        except InvalidFilesError:
            self.result.advice = ["Run `schemasync validate`, and fix what it reports."]
            return
        hidden = set(filter(self._live.is_partly_hidden, comparison.wanted))
        adviser = Adviser(comparison, judged, self.seen.suspected_retitles(), self._connection.environment_name, hidden)
        kept = [item for item in judged if item.edit.resource in outcomes and is_own_difference(item, comparison)]
        kept.sort(key=lambda item: not item.change.stops)
        self.result.advice = list(dict.fromkeys(map(adviser.remedy, kept)))

    def _update(self, rewriter: Rewriter, live: Resource, outcome: Resource) -> None:
        ref = outcome.ref
        source, old = self._project.definitions.sources[ref], self._ours[ref]
        if old.absent:
            taken = [Edit("create", "change", Location(ref), "resource", old, outcome)]
        else:
            taken = list(without_guesses(resource_edits(old, outcome)))
        kept = list(without_guesses(resource_edits(live, outcome, self._live.retitled.get(ref))))
        if taken:
            rewriter.change(source, self.seen.comparison.wanted[ref], old, outcome)
        if taken or kept:
            self.result.files.append(Pulled(ref.name, source.item.document.file, taken=taken, kept=kept))
        else:
            self.result.unchanged += 1

    def _invalid(self, chosen: set[Ref]) -> dict[Ref, str]:
        """Find what `validate` or an empty sandbox would refuse, and mark the schemas that have no identity."""
        resources = self._available | self._theirs
        reasons: dict[Ref, str] = {}
        for finding in static_findings(resources, StandardFacts(self.seen.facts), ()):
            ref = finding.location.resource
            if finding.level == "warning" or ref not in chosen or self._ours.get(ref) == self._available[ref]:
                continue
            if finding.location.part == "profile" and finding.level == "error if new":
                self._theirs[ref] = replace(self._theirs[ref], without_identity=True)
            else:
                reasons.setdefault(ref, f"no other sandbox could be given it ({finding.message}); fix it in Adobe's UI")
        return reasons

    def _known_obstacles(self, named: set[Ref]) -> dict[Ref, str]:
        reasons = {ref: f"it cannot be read: {why}" for ref, why in self._live.unreadable.items()}
        for ref in filter(self._live.is_partly_hidden, self._available):
            reasons[ref] = f"it {PARTLY_HIDDEN}"
        # Given a file of its own, it would no longer stop the plan that creates the other one again.
        for ref, live in self.seen.suspected_retitles().items():
            if live not in named:
                advice = retitle_advice(ref, live)
                reasons[live] = f'it looks like "{ref}" of the files. {advice} If it is not, pull it by name'
        return reasons

    def _portable(self, live: Resource) -> Resource:
        """Return a live resource as a file would hold it."""
        ref, local = live.ref, self._ours.get(live.ref)
        live = self._without_inherited(self._with_namespace_codes(live, local), local)
        if local:
            return replace(live, ids=local.ids, without_identity=local.without_identity)
        if ref in self._live.ids and self._live.title(ref) != live.title:
            return replace(live, ids={self._connection.environment_name: self._live.ids[ref]})
        return live

    def _without_inherited(self, live: Resource, local: Resource | None) -> Resource:
        """Drop from a schema's `required` what the registry only lists there because one of its parts requires it."""
        names = set(live.root.attributes.get("required") or ())
        if not live.base or not names or local:
            return live
        self.seen.comparison.look_up_standard([live.ref])
        return live.requiring(names - self.seen.comparison.before.required_by_parts(live.ref))

    def _with_namespace_codes(self, live: Resource, local: Resource | None) -> Resource:
        """Name namespaces by code, because a custom one has another id in each sandbox. A file's own spelling stays."""
        numbered = [found for found in live.descriptors.values() if any(map(str.isdigit, found.namespaces))]
        if not numbered:
            return live
        descriptors = respelled(live, self.seen.facts.namespaces() or {}).descriptors
        for key, descriptor in live.descriptors.items():
            if local and local.descriptors.get(key) == descriptor:
                descriptors[key] = descriptor
        return replace(live, descriptors=descriptors)
