"""Reading a sandbox and setting it beside the files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from schemasync.applying.patience import APPEARING, Patience
from schemasync.errors import ConfigError, InvalidFilesError
from schemasync.model.fields import Json
from schemasync.model.renaming import renamed
from schemasync.model.resources import TENANT_ID, Resource, is_id
from schemasync.model.spelling import suggestion
from schemasync.model.world import closure
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.mappers import match_mappers
from schemasync.observing.snapshot import look_up_missing, take_snapshot
from schemasync.planning.comparison import Comparison
from schemasync.planning.judging import Lock
from schemasync.planning.live import Live, Snapshot, match
from schemasync.planning.plan import Unmanaged
from schemasync.planning.twins import twin_edits
from schemasync.workflows.connection import Connection
from schemasync.workflows.validating import usable_definitions


@dataclass(frozen=True)
class Observation:
    live: Live
    facts: SandboxFacts
    comparison: Comparison
    unmanaged: list[Unmanaged]
    #: The live mappers that no file stands for; None if the files have none, so that none were read.
    other_mappers: list[Json] | None

    def suspected_retitles(self) -> dict[str, str]:
        """Each title of the files that is not live, with the unmanaged one that seems to be the same resource."""
        twins = twin_edits(self.comparison, [resource.title for resource in self.unmanaged])
        return {edit.spot.title: twin for edit, twin in twins}


def retitle_advice(title: str, live_title: str) -> str:
    return (
        f'If it was retitled, change "{title}" to "{live_title}" in the files, or list that under its previous_titles.'
    )


def observe(connection: Connection, targets: Iterable[str] = (), snapshot: Snapshot | None = None) -> Observation:
    definitions = usable_definitions(connection.project)
    wanted = _targeted(definitions.resources, list(targets))
    connection.progress.status(f'Reading the sandbox "{connection.sandbox.name}"')
    snapshot = snapshot or take_snapshot(connection.sandbox)
    patience, waits = Patience(connection.sandbox.waiter, connection.progress.notify), iter(APPEARING)
    while True:
        live, refusals = match(snapshot, definitions.resources, connection.environment_name)
        if refusals := [finding for finding in refusals if finding.spot.title in wanted]:
            raise InvalidFilesError(finding.problem(definitions.locate) for finding in refusals)
        current, other_mappers = live.resources, None
        if mappers := [resource for resource in wanted.values() if resource.kind == "mapper"]:
            matched, other_mappers = match_mappers(connection.sandbox, mappers, live.dialect)
            current = current | matched
        differing = [title for title, resource in wanted.items() if current.get(title) != resource]
        refs = (ref for title in differing if title in current for ref, _ in current[title].references())
        unseen = {ref for ref in refs if TENANT_ID.fullmatch(ref) and ref not in snapshot.documents}
        if look_up_missing(connection.sandbox, snapshot, unseen):
            continue
        # An id that leads nowhere may be a resource of the files that an apply created seconds ago.
        pending = any(title not in current and not wanted[title].absent for title in differing)
        if not (unseen and pending and (seconds := next(waits, None))):
            break
        patience.wait(seconds, f"{min(unseen)} is in use, but the registry does not show it yet")
    for title in differing:
        # A native document may name, by its id, a live resource that has no file.
        if any(is_id(ref) and ref in snapshot.documents for ref, _ in wanted[title].references()):
            wanted[title] = renamed(wanted[title], live.dialect.title_of)
    connection.progress.status("Comparing")
    facts = SandboxFacts(connection.sandbox, live.ids)
    retitled = {title: old for title, old in live.retitled.items() if title in wanted and not wanted[title].absent}
    unmanaged = [
        Unmanaged(kind=resource.kind, title=name, id=live.ids[name])
        for name, resource in sorted(live.resources.items())
        if name not in definitions.resources
        and not live.is_ad_hoc(name)
        and not connection.project.ignores(live.title(name))
    ]
    return Observation(live, facts, Comparison(wanted, current, retitled, facts), unmanaged, other_mappers)


def lock_of(connection: Connection) -> Lock:
    return "schemas" if connection.environment.lock else None


def _targeted(resources: Mapping[str, Resource], targets: list[str]) -> dict[str, Resource]:
    """The targets with all that they refer to; everything if there are none."""
    for title in targets:
        if title not in resources:
            raise ConfigError(f'--target: no file defines "{title}". {suggestion(title, resources)}'.strip())
    if not targets:
        return dict(resources)
    chosen = closure(targets, lambda title: [ref for ref, _ in resources[title].references() if ref in resources])
    return {title: resource for title, resource in resources.items() if title in chosen}
