"""Whether live resources are free, bound or locked, as a plan would judge a breaking edit of them."""

from collections.abc import Iterable, Mapping

from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import SCHEMA_KINDS, Ref, by_title
from schemasync.model.rules import strictest
from schemasync.observing.facts import SandboxFacts
from schemasync.planning.facts import Usage
from schemasync.planning.verdicts.states import Lock, schema_usage
from schemasync.platform import Sandbox
from schemasync.xdm.layout import refs_in
from schemasync.xdm.live import Live
from schemasync.xdm.names import title_of


def read_usage(sandbox: Sandbox, live: Live, ids: Iterable[str], lock: Lock) -> tuple[dict[str, Usage], list[str]]:
    """Find the usage of each of these resources by `$id`, and say what could not be read."""
    graph = ResourceGraph(live.resources, {})
    refs = {resource_id: ref for ref, resource_id in live.ids.items()}
    users = {}
    for resource_id in ids:
        if resource_id in refs:
            users[resource_id] = [live.ids[schema] for schema in graph.schemas_using(refs[resource_id])]
        else:
            users[resource_id] = _schemas_using_ad_hoc(live, resource_id)
    schemas = {by_title("schema", user): user for user in set().union(*users.values())}
    facts = SandboxFacts(sandbox, schemas)
    answers: Mapping[Ref, Usage] = {}
    if schemas and lock != "schemas":
        answers = facts.usage(schemas)

    usage = {}
    for key, schema_id in schemas.items():
        in_profile = schema_id in refs and live.resources[refs[schema_id]].profile
        usage[schema_id] = _of_schema(answers.get(key, Usage("free")), in_profile, lock)
    for resource_id in users.keys() - usage.keys():
        titled = [(title_of(live.snapshot.documents[user]), usage[user]) for user in users[resource_id]]
        usage[resource_id] = _of_component(titled)
    return usage, facts.failures


def _schemas_using_ad_hoc(live: Live, resource_id: str) -> list[str]:
    """List the schemas that are or use an ad hoc resource which the model leaves out."""
    if live.snapshot.kinds[resource_id] in SCHEMA_KINDS:
        return [resource_id]
    schemas = [other for other, kind in live.snapshot.kinds.items() if kind in SCHEMA_KINDS]
    return [schema for schema in schemas if resource_id in refs_in(live.snapshot.documents[schema])]


def _of_schema(in_catalog: Usage, in_profile: bool, lock: Lock) -> Usage:
    usage = schema_usage(in_catalog, in_profile, lock)
    if usage.state == "free":
        return Usage("free", ("it has no dataset and is not enabled for Profile",))
    return usage


def _of_component(users: list[tuple[str, Usage]]) -> Usage:
    """Take the strictest state among the schemas that use a class, field group or data type."""
    if not users:
        return Usage("free", ("no schema uses it",))
    state = strictest(usage.state for _, usage in users)
    if state == "free":
        return Usage("free", ("every schema that uses it is free",))
    reasons = [f'used by "{title}": {"; ".join(usage.evidence)}' for title, usage in users if usage.state == state]
    return Usage(state, tuple(reasons))
