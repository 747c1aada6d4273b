"""`plan`."""

from collections.abc import Iterable, Mapping
from functools import partial

from schemasync.errors import ConfigError, InvalidFilesError, InvalidValueError
from schemasync.kinds import namespaces_among, namespaces_used
from schemasync.model.arguments import as_names
from schemasync.model.graph import closure
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.observing.observation import Observation
from schemasync.planning.checks.environments import lacking_references
from schemasync.planning.extras import kept_extras
from schemasync.planning.plan import Note, Plan, Target
from schemasync.planning.policy import Policy
from schemasync.planning.verdicts.approvals import approvals_of
from schemasync.project.project import Project
from schemasync.workflows.connection import Connection
from schemasync.workflows.load import usable_definitions


def plan(connection: Connection, *, allow: Iterable[str] = (), targets: Iterable[str] = ()) -> Plan:
    """Work out what applying the files would change. Reads only, and returns a blocked plan rather than raising."""
    project = connection.project
    approvals = approvals_of(project, [connection.environment_name], allow)
    definitions = usable_definitions(project)
    try:
        chosen = [definitions.find(name) for name in as_names(targets)]
    except InvalidValueError as error:
        raise ConfigError(f"--target: {error}") from None
    seen = connection.observe(_with_references(chosen, definitions.by_ref) if chosen else definitions.by_ref)
    comparison = seen.comparison
    new_or_edited = [ref for ref in comparison.changed if ref in comparison.after.resources]
    lacking = list(lacking_references(definitions, new_or_edited, comparison.before.resources))
    if lacking:
        raise InvalidFilesError(lacking)
    result = _plan_changes(project, seen, Policy(connection.lock, approvals, seen.unmanaged_refs, definitions))
    snapshot = seen.live.snapshot
    result.target = Target(org=snapshot.org, sandbox=snapshot.sandbox, tenant=snapshot.tenant)
    result.extras = len(kept_extras(comparison))
    result.environment = connection.environment_name
    result.unmanaged = seen.unmanaged
    result.unchecked = seen.facts.failures
    result.notes += map(Note.of, definitions.notes)
    result.seal()
    return result


def _plan_changes(project: Project, seen: Observation, policy: Policy) -> Plan:
    if not seen.comparison.changed:
        empty = Plan(changes=[])
        policy.apply_to(empty)
        return empty
    # Most runs find no change, and loading the checks and steps would take a sixth of their time.
    from schemasync.planning.planner import plan_for_sandbox
    from schemasync.workflows.remedy_diff import remedy_diff

    return plan_for_sandbox(seen.comparison, policy, partial(remedy_diff, project), seen.live, seen.external)


def _with_references(targets: list[Ref], resources: Mapping[Ref, Resource]) -> dict[Ref, Resource]:
    namespaces = namespaces_among(resources.values())

    def needed_by(ref: Ref) -> set[Ref]:
        return resources.keys() & {*resources[ref].references(), *namespaces_used(resources[ref], namespaces)}

    chosen = closure(targets, needed_by)
    return {ref: resource for ref, resource in resources.items() if ref in chosen}
