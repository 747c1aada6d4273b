"""What has changed in a sandbox that its plan does not account for, in words."""

from collections.abc import Iterator

from schemasync.applying.tracking import PlanTracker
from schemasync.errors import PlatformError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.fields import Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import dotted
from schemasync.model.refs import Ref, by_id
from schemasync.model.rules import Verdict, strictest
from schemasync.observing.facts import SandboxFacts
from schemasync.planning.diff.resources import resource_edits
from schemasync.planning.diff.wording import as_change
from schemasync.planning.facts import Usage
from schemasync.planning.plan import Step, UsageAssumption
from schemasync.planning.verdicts.states import is_doubtful, verdict_of
from schemasync.platform import Sandbox
from schemasync.xdm.layout import MalformedError, metadata_of
from schemasync.xdm.live import Snapshot, read_live
from schemasync.xdm.names import title_of

_MAX_EDITS = 5
_CONSEQUENCES: dict[Verdict, str] = {"blocked": "be blocked", "warn": "get a warning", "approve": "need approval"}


def resource_change(tracker: PlanTracker, ref: Ref, document: Json) -> str:
    """Say how a live document differs from what the plan found or creates."""
    sentence = f'"{ref}" was edited' if ref in tracker.assumed else f'"{ref}" was created with other content'
    author = metadata_of(document).get("xdm:lastModifiedUserId")
    if author:
        sentence += f" by {author}"
    try:
        start, now = tracker.starting_point(ref), tracker.read(ref, document)
    except MalformedError:
        return f"{sentence}."
    if start is None:
        return f"{sentence}."
    details = []
    old_title = start.title if start.title != now.title else None
    for edit in resource_edits(start, now, old_title)[:_MAX_EDITS]:
        action = f"{edit.action} {dotted(edit.path)}" if edit.path else edit.action
        details.append(f"{action} ({as_change(edit)})")
    return f"{sentence}: {'; '.join(details)}." if details else f"{sentence}."


def external_change(tracker: PlanTracker, step: Step, documents: list[Json]) -> str:
    """Say what has happened outside the registry that is in the way of a step, if anything has."""
    kind = EXTERNAL_KINDS[step.kind]
    conflict = kind.conflict(tracker.request(step), documents)
    return f'The {kind.noun} "{step.resource}" {conflict}.' if conflict else ""


def descriptor_changes(tracker: PlanTracker, ref: Ref, steps: list[Step], live: list[Json]) -> dict[str, str]:
    """Say by descriptor id what has happened to a resource's descriptors that `steps` do not account for."""
    assumed = tracker.assumed[ref].descriptors if ref in tracker.assumed else {}
    accounted = {raw["@id"] for raw in live} | {step.id for step in steps if step.action == "delete"}
    changes = {}
    for descriptor_id, content in assumed.items():
        if descriptor_id not in accounted:
            changes[descriptor_id] = f'"{ref}" lost its {_described(content)}.'
    for raw in live:
        descriptor_id = raw["@id"]
        if descriptor_id in assumed:
            expected = [assumed[descriptor_id], *(step.body for step in steps if step.id == descriptor_id)]
            change = f'"{ref}" has an edited {_described(raw)}.'
        else:
            expected = [step.body for step in steps if step.id is None]
            change = f'"{ref}" has a new {_described(raw)}.'
        if not any(tracker.matching_descriptors(body, [raw]) for body in expected if body):
            changes[descriptor_id] = change
    return changes


def _described(raw: Json) -> str:
    if raw.get("xdm:sourceProperty"):
        return f"{raw.get('@type')} on {raw['xdm:sourceProperty']}"
    return str(raw.get("@type"))


def new_users(tracker: PlanTracker, snapshot: Snapshot) -> Iterator[str]:
    """Name the resources that began to refer to one whose change was judged without them."""
    watched = [assumption for assumption in tracker.assumed.values() if assumption.used_by is not None]
    if not watched:
        return
    live = read_live(snapshot, {resource_id: by_id(resource_id) for resource_id in snapshot.documents})
    referrers = ResourceGraph(live.resources, {}).referrers
    ours = {tracker.id_of(tracker.ref_of(step)) for step in tracker.plan.steps}
    for assumption in watched:
        for user in sorted(referrers.get(by_id(assumption.id), ())):
            if user.name not in ours and user.name not in (assumption.used_by or ()):
                yield f'"{title_of(snapshot.documents[user.name])}" now uses "{assumption.resource}".'


def usage_changes(tracker: PlanTracker, pending: list[Step], sandbox: Sandbox, always_locked: bool) -> Iterator[str]:
    """Name the datasets and data that would change the verdict of something that is still to be written."""
    assumed = _open_usage_assumptions(tracker, pending)
    ids = {}
    for item in assumed:
        ids.update({Ref(title, "schema"): schema_id for title, schema_id in item.schemas.items()})
    facts = SandboxFacts(sandbox, ids)
    if always_locked or not ids:
        usage = dict.fromkeys(ids, Usage("locked", ("the environment now has `lock: always`",)))
    else:
        usage = dict(facts.usage(ids))
    for item in assumed:
        schemas = [Ref(title, "schema") for title in item.schemas]
        state = strictest(usage[schema].state for schema in schemas)
        verdict = verdict_of(item.rule, state, tracker.named(item.resource, item.kind) in schemas)
        if item.rule == "hidden-field":
            # It is not part of the plan, and would be only if one of these schemas were locked.
            verdict = "approve" if state == "locked" else item.verdict
        if is_doubtful(item.rule, state, verdict) and not item.bound:
            consequence = "need `empty-dataset` approved"
        elif verdict != item.verdict:
            consequence = _CONSEQUENCES.get(verdict, "be judged differently")
        else:
            continue
        if facts.failures:
            # Nothing is known to have changed, so the same plan may pass once Catalog answers.
            raise PlatformError(f"{facts.failures[0]}\nNothing was written. Run the same command again.")
        schema = next(schema for schema in schemas if usage[schema].state == state)
        evidence = " and ".join(usage[schema].evidence)
        yield f'"{schema}" is {state}: {evidence}. {item.rule} in "{item.resource}" would now {consequence}.'


def _open_usage_assumptions(tracker: PlanTracker, pending: list[Step]) -> list[UsageAssumption]:
    # Datasets come last, so with only such steps left, the plan's own datasets can change no verdict.
    unfinished = {tracker.ref_of(step) for step in pending if step.kind not in EXTERNAL_KINDS}
    found = []
    for item in tracker.plan.usage:
        ref = tracker.named(item.resource, item.kind)
        # What a schema gains through its parts is judged on the schema, which may have no step of its own.
        through_parts = ref.kind == "schema" and ref not in tracker.steps
        if ref in unfinished or (unfinished and through_parts):
            found.append(item)
    return found
