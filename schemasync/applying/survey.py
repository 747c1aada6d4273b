"""A plan against the sandbox as it is now: which steps are done, and what has moved."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from schemasync.applying.ledger import Ledger
from schemasync.model.fields import Json
from schemasync.model.paths import dotted
from schemasync.model.resources import fold
from schemasync.observing.snapshot import look_up_missing
from schemasync.planning.assumptions import referrers
from schemasync.planning.live import Snapshot, read_live
from schemasync.planning.mappers import made_from
from schemasync.planning.plan import Assumption, Step
from schemasync.planning.resource_edits import resource_edits
from schemasync.platform import Sandbox
from schemasync.xdm.layout import MalformedError

_MAX_EDITS = 5


@dataclass
class Survey:
    pending: list[Step] = field(default_factory=list)
    moved: list[str] = field(default_factory=list)


def survey(ledger: Ledger, sandbox: Sandbox, snapshot: Snapshot) -> Survey:
    """Also tells the ledger the ids of new resources that an earlier run created."""
    by_title = {fold(str(document.get("title"))): ref for ref, (_, document) in snapshot.documents.items()}
    for title in ledger.chains.keys() - ledger.assumed.keys():
        if not ledger.id_of(title) and fold(title) in by_title:
            ledger.record(title, by_title[fold(title)])
    ids = {title: ref for title in sorted({*ledger.chains, *ledger.assumed}) if (ref := ledger.id_of(title))}
    look_up_missing(sandbox, snapshot, ids.values())
    result = Survey()
    done = {title: _progress(ledger, title, snapshot.documents.get(ref), result) for title, ref in ids.items()}
    descriptors = snapshot.descriptors_by_owner()
    mappers = sandbox.mappers.list() if any(step.kind == "mapper" for step in ledger.plan.steps) else []
    described: dict[str, list[Step]] = {}
    for step in ledger.plan.steps:
        if step.kind == "descriptor":
            described.setdefault(step.resource, []).append(step)
            finished = ledger.descriptor_done(step, descriptors.get(ids.get(step.resource, ""), []))
        elif step.kind == "mapper":
            finished = any(made_from(mapper, ledger.real(step.body)) for mapper in mappers)
        else:
            finished = done.get(step.resource, 0) > ledger.position(step)
        if not finished:
            result.pending.append(step)
    for title, ref in ids.items():
        result.moved += _descriptor_moves(ledger, title, described.get(title, []), descriptors.get(ref, []))
    return result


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
    metadata = document.get("meta:registryMetadata")
    author = metadata.get("xdm:lastModifiedUserId") if isinstance(metadata, dict) else None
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


def _descriptor_moves(ledger: Ledger, title: str, steps: list[Step], live: list[Json]) -> Iterator[str]:
    assumed = ledger.assumed[title].descriptors if title in ledger.assumed else {}
    present = {raw.get("@id") for raw in live}
    deleted = {step.id for step in steps if step.action == "delete"}
    for descriptor_id, content in assumed.items():
        if descriptor_id not in present and descriptor_id not in deleted:
            yield f'"{title}" lost its {_named(content)}.'
    for raw in live:
        old = assumed.get(str(raw.get("@id")))
        known = [step.body for step in steps if step.body and step.id == (raw.get("@id") if old else None)]
        if not any(ledger.copies(body, [raw]) for body in ([old, *known] if old else known)):
            yield f'"{title}" has {"an edited" if old else "a new"} {_named(raw)}.'


def _named(raw: Json) -> str:
    return str(raw.get("@type")) + (f" on {raw['xdm:sourceProperty']}" if raw.get("xdm:sourceProperty") else "")


def new_users(ledger: Ledger, snapshot: Snapshot) -> Iterator[str]:
    """Resources that began to refer to one whose change was judged without them."""
    watched: list[Assumption] = [item for item in ledger.assumed.values() if item.used_by is not None]
    if not watched:
        return
    users = referrers(read_live(snapshot, {ref: ref for ref in snapshot.documents}).resources.values())
    ours = {ledger.id_of(step.resource) for step in ledger.plan.steps}
    for assumption in watched:
        for user in sorted(users.get(assumption.id, set()) - set(assumption.used_by or ()) - ours):
            yield f'"{snapshot.documents[user][1].get("title")}" now uses "{assumption.resource}".'
