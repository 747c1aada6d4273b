"""`plan`."""

from collections.abc import Iterable

from schemasync.errors import ConfigError
from schemasync.model.fields import Json
from schemasync.model.rules import approvable
from schemasync.planning.approvals import Approval
from schemasync.planning.plan import Note, Plan
from schemasync.planning.planner import Policy, make_plan
from schemasync.project.project import Project
from schemasync.workflows.comparing import lock_of, observe
from schemasync.workflows.connection import Connection


def plan(connection: Connection, *, allow: Iterable[str] = (), targets: Iterable[str] = ()) -> Plan:
    """What applying the files would change. Reads only, and returns a blocked plan rather than raising."""
    project = connection.project
    approvals = approvals_of(project, [connection.environment_name], allow)
    seen = observe(connection, targets)
    unmanaged = [resource.title for resource in seen.unmanaged]
    result = make_plan(
        seen.comparison, Policy(lock_of(connection), approvals, unmanaged, project.definitions.locate), seen.live
    )
    result.environment = connection.environment_name
    result.unmanaged = seen.unmanaged
    result.unchecked = seen.facts.failures
    result.notes += map(Note.of, project.definitions.notes)
    result.notes += _mapper_notes(result, seen.other_mappers or [])
    result.digest = result.compute_digest()
    return result


def _mapper_notes(result: Plan, others: list[Json]) -> list[Note]:
    """A mapper that was sent without a name cannot be traced once its source is edited."""
    nameless = sum("schemaRef" not in mapper for mapper in others)
    hint = "If this is an edit of one of them, both will exist for good: mappers cannot be changed or deleted."
    return [
        Note(message=f'"{step.resource}" is a new mapper, beside {nameless} that no file stands for', hint=hint)
        for step in result.steps
        if nameless and step.kind == "mapper" and "schemaRef" not in (step.body or {})
    ]


def approvals_of(project: Project, environments: Iterable[str], allow: Iterable[str]) -> list[Approval]:
    try:
        approvals = [Approval(approvable(rule)) for rule in allow]
    except ValueError as error:
        raise ConfigError("--allow: " + str(error).replace("\n", ". ")) from None
    return approvals + [
        Approval(entry.rule, entry.resource, entry.path, project.position("environments", name, "allow", index))
        for name in environments
        for index, entry in enumerate(project.config.environments[name].allow)
    ]
