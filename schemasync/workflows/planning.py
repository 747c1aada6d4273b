"""`plan`."""

from collections.abc import Iterable

from schemasync.errors import ConfigError
from schemasync.files.project import Project
from schemasync.model.rules import approvable
from schemasync.planning.approvals import Approval
from schemasync.planning.plan import Note, Plan
from schemasync.planning.planner import Policy, make_plan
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
    result.digest = result.compute_digest()
    return result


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
