"""`plan`."""

from collections.abc import Iterable, Mapping
from functools import partial

from schemasync.errors import ConfigError, InvalidFilesError, InvalidValueError
from schemasync.kinds import namespaces_among, namespaces_used
from schemasync.model.graph import closure
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.environments import lacking_references
from schemasync.planning.plan import Note, Plan
from schemasync.planning.planner import Policy, plan_for_sandbox
from schemasync.planning.verdicts.approvals import approvals_of, as_names
from schemasync.workflows.connection import Connection
from schemasync.workflows.remedy_diff import remedy_diff
from schemasync.workflows.validate import usable_definitions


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
    show_edit = partial(remedy_diff, project)
    policy = Policy(
        connection.lock, approvals, seen.unmanaged_refs, definitions, show_edit, connection.environment_name
    )
    result = plan_for_sandbox(comparison, policy, seen.live, seen.external)
    result.environment = connection.environment_name
    result.unmanaged = seen.unmanaged
    result.unchecked = seen.facts.failures
    result.notes += map(Note.of, definitions.notes)
    result.seal()
    return result


def _with_references(targets: list[Ref], resources: Mapping[Ref, Resource]) -> dict[Ref, Resource]:
    namespaces = namespaces_among(resources.values())

    def needed_by(ref: Ref) -> set[Ref]:
        return resources.keys() & {*resources[ref].references(), *namespaces_used(resources[ref], namespaces)}

    chosen = closure(targets, needed_by)
    return {ref: resource for ref, resource in resources.items() if ref in chosen}
