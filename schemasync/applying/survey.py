"""A plan against the sandbox as it is now: which steps are done, and what has moved."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from schemasync.applying.ledger import Ledger
from schemasync.model.fields import Json
from schemasync.model.paths import dotted
from schemasync.model.resources import TENANT_ID, fold
from schemasync.model.world import World
from schemasync.observing.snapshot import look_up_missing
from schemasync.planning.live import Snapshot, read_live
from schemasync.planning.mappers import made_from
from schemasync.planning.plan import Assumption, Step
from schemasync.planning.resource_edits import resource_edits
from schemasync.platform import Sandbox
from schemasync.xdm.layout import MalformedError, metadata_of

_MAX_EDITS = 5


@dataclass
class Survey:
    pending: list[Step] = field(default_factory=list)
    moved: list[str] = field(default_factory=list)
    #: Whether something names a resource that does not show, which may be one that an earlier run has just created.
    lagging: bool = False
    mappers: list[Json] = field(default_factory=list)


def survey(ledger: Ledger, sandbox: Sandbox, snapshot: Snapshot) -> Survey:
    """Also tells the ledger the ids of new resources that an earlier run created."""
    result = Survey(lagging=_find_resources(ledger, sandbox, snapshot))
    ids = {title: ref for title in sorted({*ledger.chains, *ledger.assumed}) if (ref := ledger.id_of(title))}
    done = {title: _progress(ledger, title, snapshot.documents.get(ref), result) for title, ref in ids.items()}
    descriptors = snapshot.descriptors_by_owner()
    if any(step.kind == "mapper" for step in ledger.plan.steps):
        result.mappers = sandbox.mappers.list()
    described: dict[str, list[Step]] = {}
    for step in ledger.plan.steps:
        if step.kind == "descriptor":
            described.setdefault(step.resource, []).append(step)
            finished = ledger.descriptor_done(step, descriptors.get(ids.get(step.resource, ""), []))
        elif step.kind == "mapper":
            finished = any(made_from(mapper, ledger.real(step.body)) for mapper in result.mappers)
        else:
            finished = done.get(step.resource, 0) > ledger.position(step)
        if not finished:
            result.pending.append(step)
    for title, ref in ids.items():
        result.moved += descriptor_moves(ledger, title, described.get(title, []), descriptors.get(ref, [])).values()
    return result


def _find_resources(ledger: Ledger, sandbox: Sandbox, snapshot: Snapshot) -> bool:
    """A new resource that is not listed yet is found through those that name it. True if a name leads nowhere."""
    look_up_missing(sandbox, snapshot, filter(None, map(ledger.id_of, {*ledger.chains, *ledger.assumed})))
    while True:
        by_title = {fold(str(document.get("title"))): ref for ref, (_, document) in snapshot.documents.items()}
        for title in ledger.chains:
            if not ledger.id_of(title) and fold(title) in by_title:
                ledger.record(title, by_title[fold(title)])
        if all(map(ledger.id_of, ledger.chains)):
            return False
        unknown = {ref for ref in _named_by_ours(ledger, snapshot) if ref not in snapshot.documents}
        if not look_up_missing(sandbox, snapshot, unknown):
            return any(map(TENANT_ID.fullmatch, unknown))


def _named_by_ours(ledger: Ledger, snapshot: Snapshot) -> Iterator[str]:
    descriptors = snapshot.descriptors_by_owner()
    for title in {step.resource for step in ledger.plan.steps}:
        if (ref := ledger.id_of(title)) and ref in snapshot.documents:
            yield from (str(raw.get("xdm:destinationSchema")) for raw in descriptors.get(ref, ()))
            with suppress(MalformedError):
                yield from (named for named, _ in ledger.model(title, snapshot.documents[ref][1]).references())


def _progress(ledger: Ledger, title: str, entry: tuple[str, Json] | None, result: Survey) -> int:
    chain = ledger.chains.get(title, [])
    if entry is None:
        if chain and chain[-1].action == "delete":
            return len(chain)
        if title in ledger.assumed:
            result.moved.append(f'"{title}" was deleted.')
        return 0
    done = ledger.steps_done(title, entry[1]) if entry[0] == ledger.kind(title) else None
    if done is None:
        result.moved.append(what_moved(ledger, title, entry[1]))
    return done or 0


def what_moved(ledger: Ledger, title: str, document: Json) -> str:
    author = metadata_of(document).get("xdm:lastModifiedUserId")
    event = "was edited" if title in ledger.assumed else "was created with other content"
    head = f'"{title}" {event}' + (f" by {author}" if author else "")
    try:
        start, now = ledger.starting_point(title), ledger.model(title, document)
    except MalformedError:
        return f"{head}."
    old_title = start.title if start and start.title != now.title else None
    edits = islice(resource_edits(start, now, old_title), _MAX_EDITS) if start else ()
    details = [f"{edit.action} {dotted(edit.path)} ({edit.detail})".replace("  ", " ") for edit in edits]
    return f"{head}: {'; '.join(details)}." if details else f"{head}."


def descriptor_moves(ledger: Ledger, title: str, steps: list[Step], live: list[Json]) -> dict[str, str]:
    """By descriptor id, what has happened to a resource's descriptors that `steps` do not account for."""
    assumed = ledger.assumed[title].descriptors if title in ledger.assumed else {}
    accounted = {raw["@id"] for raw in live} | {step.id for step in steps if step.action == "delete"}
    moves = {ref: f'"{title}" lost its {_named(content)}.' for ref, content in assumed.items() if ref not in accounted}
    for raw in live:
        old = assumed.get(raw["@id"])
        known = [step.body for step in steps if step.body and step.id == (raw["@id"] if old else None)]
        if not any(ledger.copies(body, [raw]) for body in ([old, *known] if old else known)):
            moves[raw["@id"]] = f'"{title}" has {"an edited" if old else "a new"} {_named(raw)}.'
    return moves


def _named(raw: Json) -> str:
    return str(raw.get("@type")) + (f" on {raw['xdm:sourceProperty']}" if raw.get("xdm:sourceProperty") else "")


def new_users(ledger: Ledger, snapshot: Snapshot) -> Iterator[str]:
    """Resources that began to refer to one whose change was judged without them."""
    watched: list[Assumption] = [item for item in ledger.assumed.values() if item.used_by is not None]
    if not watched:
        return
    users = World(read_live(snapshot, {ref: ref for ref in snapshot.documents}).resources, {}).referrers
    ours = {ledger.id_of(step.resource) for step in ledger.plan.steps}
    for assumption in watched:
        for user in sorted(users.get(assumption.id, set()) - set(assumption.used_by or ()) - ours):
            yield f'"{snapshot.documents[user][1].get("title")}" now uses "{assumption.resource}".'
