"""Taking what `import` has read into the project's files."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

from schemasync.errors import InvalidFilesError, Problem
from schemasync.importing.classes import CLASS_TITLES
from schemasync.importing.draft import Column, Draft
from schemasync.importing.moved import Arrangement, Place, arrange
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.links import complete_references
from schemasync.model.locations import Location
from schemasync.model.paths import FieldPath
from schemasync.model.refs import Ref, fold
from schemasync.model.renaming import renamed, renamed_edit
from schemasync.model.resources import Resource
from schemasync.planning.checks.findings import Finding
from schemasync.planning.checks.review import static_findings
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.standard import StandardResources
from schemasync.project.editing.rewriter import Rewriter
from schemasync.project.editing.writable import unwritable
from schemasync.project.project import Project
from schemasync.workflows.import_native import Native
from schemasync.workflows.import_update import next_version
from schemasync.workflows.pull_result import Pulled, PullResult
from schemasync.xdm.standard_index import PREFIX

_UPDATE = "Run it again with --update to add what the project's definitions lack, and to see what else differs."


@dataclass(frozen=True)
class Move:
    """Imported fields that the project keeps in another resource than the import does."""

    origin: str
    destination: str
    paths: list[FieldPath]


@dataclass
class ImportResult(PullResult):
    """What an import did. In an edit under `kept`, `before` is the import's side and `after` the project's."""

    columns: list[Column] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    #: The number of warnings that `validate` has about what was written.
    warnings: int = 0


def write_import(project: Project, native: Native, draft: Draft, update: bool) -> ImportResult:
    """Check what the files would hold with these resources, and write them."""
    for ref in sorted(native.resources.keys() & draft.resources.keys()):
        message = f'"{ref}" is both in native XDM and in another of these files'
        raise InvalidFilesError([Problem(message, "Import them one after the other, the second with --update.")])
    run = _Import(project, native, update)
    run.result.columns = draft.columns
    run.result.notes += draft.notes
    run.take(draft)
    run.check()
    run.write()
    return run.result


class _Import:
    def __init__(self, project: Project, native: Native, update: bool) -> None:
        self.result = ImportResult(skipped=list(native.skipped), notes=list(native.notes))
        self._project = project
        self._native = native
        self._update = update
        self._definitions = project.definitions
        self._existing = project.definitions.by_ref
        self._facts = OfflineFacts(project.library)
        self._standard = StandardResources(self._facts)
        self._standard.ids = {Ref(PREFIX + title, "class"): ref for ref, title in CLASS_TITLES.items()}
        self._taken = _identities(self._existing)
        #: The resources to write: new ones, and the next version of those that change.
        self._outcomes: dict[Ref, Resource] = {}
        #: The new resources that come from native XDM. They are written as they are, whatever the checks say.
        self._unchecked: set[Ref] = set()
        self._comments: dict[Ref, dict[FieldPath, str]] = {}
        self._files: dict[Ref, Pulled] = {}

    def take(self, draft: Draft) -> None:
        """Decide what becomes of each resource."""
        imported = dict(draft.resources)
        if self._update:
            imported |= self._native.resources
        else:
            self._take_native()
        titles = {ref: self._defined_as(resource) or ref for ref, resource in imported.items()}
        retitled = [renamed(resource, lambda ref: titles.get(ref, ref)) for resource in imported.values()]
        arrangement = arrange({resource.ref: resource for resource in retitled}, self._existing)
        for (origin, destination), paths in arrangement.moves().items():
            self.result.moves.append(Move(origin.name, destination.name, paths))
        resources = arrangement.resources | self._existing
        for ref, resource in sorted(arrangement.resources.items()):
            if ref in self._existing:
                self._take_existing(ref, resource, resources)
            else:
                self._outcomes[ref] = resource
        self._unchecked = self._native.resources.keys() - self._existing.keys()
        for ref, comments in draft.comments.items():
            self._place_comments(titles.get(ref, ref), comments, arrangement)

    def check(self) -> None:
        """Skip the native resources that cannot be written, and raise for anything that the rest would get wrong."""
        new = self._outcomes.keys() - self._existing.keys()
        problems = []
        for ref, obstacle in sorted(unwritable(new, self._existing | self._outcomes, self._native.obstacles).items()):
            reason = obstacle.reason
            if obstacle.missing:
                reason += "; import that document in the same run"
            if ref in self._unchecked:
                self.result.skipped.append((ref.name, reason))
            else:
                problems.append(Problem(f'"{ref}" cannot be written: {reason}'))
            del self._outcomes[ref]
        if not problems and self._outcomes.keys() - self._unchecked:
            findings = self._new_findings()
            self.result.warnings = sum(finding.level == "warning" for finding in findings)
            problems = [self._problem(finding) for finding in findings if finding.level != "warning"]
        if problems and _UPDATE in self.result.advice:
            problems.append(Problem("this may be because definitions that differ were skipped", _UPDATE))
        if problems:
            raise InvalidFilesError(problems)

    def write(self) -> None:
        rewriter = Rewriter(self._project, self._existing | self._outcomes)
        edited = [self._existing[ref] for ref in self._files]
        rewriter.standard_titles = self._standard.titles_in([*edited, *self._outcomes.values()])
        rewriter.comments = self._comments
        for ref, outcome in sorted(self._outcomes.items()):
            if ref in self._existing:
                stated = self._existing[ref]
                old = complete_references(stated, self._existing)
                rewriter.change(self._definitions.sources[ref], stated, old, outcome)
            else:
                self._files[ref] = Pulled(ref.name, rewriter.add(outcome), new=True)
        rewriter.write()
        self.result.files = [self._with_titles(pulled) for _, pulled in sorted(self._files.items())]

    def _with_titles(self, pulled: Pulled) -> Pulled:
        """Name Adobe's resources in a file's edits by their titles, where those are known."""
        taken = [renamed_edit(edit, self._standard.shown) for edit in pulled.taken]
        kept = [renamed_edit(edit, self._standard.shown) for edit in pulled.kept]
        return replace(pulled, taken=taken, kept=kept)

    def _take_native(self) -> None:
        resources = self._existing | self._native.resources
        for ref, resource in sorted(self._native.resources.items()):
            defined = self._defined_as(resource)
            if defined is None:
                self._outcomes[ref] = resource
            elif complete_references(self._existing[defined], resources) == resource:
                self.result.unchanged += 1
            else:
                self._skip_differing(ref.name, defined)

    def _take_existing(self, ref: Ref, imported: Resource, resources: Mapping[Ref, Resource]) -> None:
        ours = complete_references(self._existing[ref], resources)
        theirs = complete_references(self._in_our_spelling(imported, ours), resources)
        source = self._definitions.sources[ref].item
        obstacle = self._obstacle(ours, theirs)
        if obstacle:
            self.result.skipped.append((ref.name, f"{source.position()} {obstacle}"))
            return
        outcome, taken, kept = next_version(ours, theirs)
        if not taken and not kept:
            self.result.unchanged += 1
        elif not self._update:
            self._skip_differing(ref.name, ref)
        else:
            self._files[ref] = Pulled(ref.name, source.document.file, taken=taken, kept=kept)
            if taken:
                self._outcomes[ref] = outcome

    def _obstacle(self, ours: Resource, theirs: Resource) -> str:
        """Say why a definition cannot take in the imported version, if it cannot."""
        if ours.absent:
            return "says `absent: true`; remove that definition to import it again"
        if ours.kind != theirs.kind:
            return "defines another kind of schema with that title; retitle one of the two"
        if any(other.ref == ours.ref for other, _ in self._definitions.elsewhere):
            return "defines it for some environments, and another document for others; edit them by hand"
        for ref in set(theirs.references()) - set(ours.references()):
            if ref.is_id and not ref.is_standard:
                return f"defines it without {ref}, which is missing; import that document in the same run"
        return ""

    def _skip_differing(self, title: str, defined: Ref) -> None:
        position = self._definitions.sources[defined].item.position()
        self.result.skipped.append((title, f"{position} defines it differently"))
        self.result.advice = [_UPDATE]

    def _defined_as(self, resource: Resource) -> Ref | None:
        """Find the project's definition of a resource, which may have another spelling or a new title."""
        return self._taken.get(_identity(resource)) or self._taken.get(Ref(fold(resource.title), resource.ref.kind))

    def _in_our_spelling(self, theirs: Resource, ours: Resource) -> Resource:
        """Name each standard resource as the project's definition does: by `adobe:TITLE` or by id."""
        for side in (ours, theirs):
            self._standard.with_ids(side, self._existing)
        ids = self._standard.ids
        spellings = {ids.get(ref, ref): ref for ref in ours.references()}
        return renamed(theirs, lambda ref: spellings.get(ids.get(ref, ref), ref))

    def _place_comments(self, ref: Ref, comments: Mapping[FieldPath, str], arrangement: Arrangement) -> None:
        """Keep the comments of the fields that are new to the project."""
        for path, comment in comments.items():
            place = arrangement.places.get(Place(ref, path), Place(ref, path))
            if place.ref not in self._existing or not self._existing[place.ref].root.find(place.path):
                self._comments.setdefault(place.ref, {})[place.path] = comment

    def _problem(self, finding: Finding) -> Problem:
        """Point at the project's definition, if the finding is about one that exists."""
        return Problem(finding.message, finding.hint, self._definitions.locate(Location(finding.location.resource)))

    def _new_findings(self) -> list[Finding]:
        known = set(static_findings(self._existing, self._facts, ()))
        findings = static_findings(self._existing | self._outcomes, self._facts, ())
        return [found for found in findings if found not in known and found.location.resource not in self._unchecked]


def _identities(existing: Mapping[Ref, Resource]) -> dict[Hashable, Ref]:
    """Index the project's definitions by all that an imported resource may be known by."""
    taken: dict[Hashable, Ref] = {}
    for ref, resource in existing.items():
        taken |= {Ref(fold(title), ref.kind): ref for title in resource.previous_titles}
    taken |= {Ref(fold(ref.name), ref.kind): ref for ref in existing}
    return taken | {_identity(resource): ref for ref, resource in existing.items()}


def _identity(resource: Resource) -> Hashable:
    if resource.in_registry:
        return resource.ref
    return resource.kind, EXTERNAL_KINDS[resource.kind].identity(resource)
