"""What a plan takes for granted about the sandbox, in a form that apply can check again."""

from collections.abc import Iterable

from schemasync.model.refs import Ref
from schemasync.model.rules import RULES, RuleName, Verdict
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.plan import Assumption, Change, UsageAssumption, digest_of
from schemasync.planning.verdicts.judge import Judged
from schemasync.planning.verdicts.states import is_doubtful
from schemasync.xdm.canonical import canonical_descriptor, canonical_resource, read_with_ids
from schemasync.xdm.live import Live


def assumptions(comparison: Comparison, live: Live) -> list[Assumption]:
    """Record the resources that change, the schemas that they reach, and all that those are made of or relate to."""
    before, after = comparison.before, comparison.after
    changed = set(comparison.changed)
    reached = before.with_users(*changed)
    named: set[Ref] = set()
    for ref in changed & after.resources.keys():
        named.update(after.resources[ref].references())
    related = before.with_parts(*reached, *named) | after.with_parts(*reached, *named)
    found = []
    for ref in sorted(related.intersection(live.ids).difference(live.unreadable)):
        kind = before.resources[ref].kind
        content = canonical_resource(read_with_ids(live.document(ref), kind, live.snapshot.tenant))
        assumption = Assumption(resource=ref.name, kind=kind, id=live.ids[ref], fingerprint=digest_of(content))
        assumption.descriptors = {}
        for raws in live.raw_descriptors.get(ref, {}).values():
            assumption.descriptors.update((raw["@id"], canonical_descriptor(raw)) for raw in raws)
        if ref in changed:
            assumption.content = content
        if ref in reached:
            assumption.used_by = sorted(live.ids[user] for user in before.referrers.get(ref, ()) if user in live.ids)
        found.append(assumption)
    return found


def usage_assumptions(judged: Iterable[Judged], live: Live) -> list[UsageAssumption]:
    """Record the verdicts that a new dataset could change. A locked schema never becomes less safe to change."""
    found = []
    judged = [item for item in judged if item.change.rule != "empty-dataset"]
    approved_as_hidden = {item.edit.location for item in judged if item.change.rule == "hidden-field"}
    for item in judged:
        change, reach = item.change, item.reach
        if change.state not in ("free", "bound"):
            continue
        if reach.live:
            bound = is_doubtful(change.rule, change.state, change.verdict)
            found.append(_usage(change, change.rule, change.verdict, bound, reach.live, live))
        if reach.hiding and RULES[change.rule].locked == "blocked" and item.edit.location not in approved_as_hidden:
            found.append(_usage(change, "hidden-field", "safe", False, reach.hiding, live))
    return list({assumption.model_dump_json(): assumption for assumption in found}.values())


def _usage(
    change: Change, rule: RuleName, verdict: Verdict, bound: bool, schemas: Iterable[Ref], live: Live
) -> UsageAssumption:
    ids = {schema.name: live.ids[schema] for schema in schemas}
    return UsageAssumption(
        rule=rule, resource=change.resource, kind=change.kind, verdict=verdict, bound=bound, schemas=ids
    )
