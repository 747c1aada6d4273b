"""What a plan takes for granted about the sandbox, in a form that apply can check again."""

from collections.abc import Iterable
from dataclasses import replace

from schemasync.model.descriptors import NAMESPACE_KEYS
from schemasync.model.fields import Field, Json
from schemasync.model.resources import Kind, Resource, is_standard
from schemasync.planning.comparison import Comparison
from schemasync.planning.judging import Judged, is_doubtful
from schemasync.planning.live import Live
from schemasync.planning.plan import Assumption, UsageAssumption, digest_of
from schemasync.xdm.descriptors import SERVER_KEYS
from schemasync.xdm.names import Dialect, tenant_key_of
from schemasync.xdm.resources import read_resource, write_resource


def by_id(document: Json, kind: Kind, tenant: str) -> Resource:
    """A document's model with ids for references, which stays the same when others are retitled."""
    dialect = Dialect(tenant_key_of(document) or f"_{tenant}")
    return read_resource(document, kind, dialect, str(document.get("title") or ""))


def content_of(resource: Resource) -> Json:
    """One spelling for all the layouts and orders in which the registry may serve a resource."""
    attributes = resource.root.attributes
    if resource.base and not is_standard(resource.base):
        # Inherited from the class, so it moves when the class does.
        attributes = {key: value for key, value in attributes.items() if key != "required"}
    root = _sorted(replace(resource.root, attributes=attributes))
    return write_resource(replace(resource, root=root, includes=dict(sorted(resource.includes.items()))), Dialect())


def _sorted(field: Field) -> Field:
    return replace(field, children={name: _sorted(child) for name, child in sorted(field.children.items())})


def descriptor_content(raw: Json) -> Json:
    content = {key: value for key, value in raw.items() if key not in SERVER_KEYS}
    return content | {key: str(content[key]).lower() for key in NAMESPACE_KEYS if key in content}


def assumptions(comparison: Comparison, live: Live) -> list[Assumption]:
    """For the resources that change, the schemas that they reach, and all that those are made of or relate to."""
    if not comparison.changed:
        return []
    before, after = comparison.before, comparison.after
    reached = before.above(*comparison.changed)
    named = {
        ref
        for title in comparison.changed
        if title in after.resources
        for ref, _ in after.resources[title].references()
    }
    related = before.below(*reached, *named) | after.below(*reached, *named)
    users = before.referrers
    changed = set(comparison.changed)
    found = []
    for title in sorted(related & live.ids.keys() - live.unreadable.keys()):
        kind = before.resources[title].kind
        content = content_of(by_id(live.document(title), kind, live.snapshot.target.tenant))
        holders = (raw for group in live.holders.get(title, {}).values() for raw in group)
        found.append(
            Assumption(
                resource=title,
                kind=kind,
                id=live.ids[title],
                fingerprint=digest_of(content),
                content=content if title in changed else None,
                descriptors={raw["@id"]: descriptor_content(raw) for raw in holders},
                used_by=sorted(live.ids[user] for user in users.get(title, ()) if user in live.ids)
                if title in reached
                else None,
            )
        )
    return found


def usage_assumptions(judged: Iterable[Judged], live: Live) -> list[UsageAssumption]:
    """A locked schema never becomes less safe to change, so only the other verdicts can go stale."""
    found = [
        UsageAssumption(
            rule=item.change.rule,
            resource=item.change.resource,
            verdict=item.change.verdict,
            bound=is_doubtful(item.change.rule, item.change.state, item.change.verdict),
            schemas={schema: live.ids[schema] for schema in item.reached.live},
        )
        for item in judged
        if item.change.state in ("free", "bound") and item.reached.live and item.change.rule != "empty-dataset"
    ]
    return list({assumption.model_dump_json(): assumption for assumption in found}.values())
