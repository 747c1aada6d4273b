"""`check`: the files against an earlier version of themselves, offline."""

from collections.abc import Iterable, Mapping

from schemasync.errors import InvalidFilesError, Problem
from schemasync.model.links import complete_references
from schemasync.model.renaming import renamed
from schemasync.model.resources import Resource
from schemasync.observing.facts import OfflineFacts
from schemasync.planning.comparison import Comparison
from schemasync.planning.plan import Note, Plan
from schemasync.planning.planner import Policy, make_plan
from schemasync.project.config import PROJECT_FILE
from schemasync.project.definitions import Definitions
from schemasync.project.project import Project, open_project
from schemasync.workflows.history import earlier_root
from schemasync.workflows.planning import approvals_of
from schemasync.workflows.validating import usable_definitions

_NEEDS_A_SANDBOX = (
    "Whether schemas hold data: all that existed before count as locked.",
    "Edits made in a sandbox, and live resources that have no file.",
    "Whether identity namespaces exist.",
)
_NEEDS_THE_LIBRARY = "Adobe's standard resources (their ids, fields and classes): set `xdm_library` to check them."


def check(project: Project, against: str, *, env: str | None = None, allow: Iterable[str] = ()) -> Plan:
    """Without `env`, an `allow` entry of any environment approves."""
    definitions = usable_definitions(project)
    environments = [project.config.environment_name(env)] if env else list(project.config.environments)
    approvals = approvals_of(project, environments, allow)
    earlier = _earlier(project, against)
    wanted = definitions.resources
    current, retitled = _as_named_now(earlier.resources, wanted)
    unmanaged = sorted(current.keys() - wanted.keys())
    comparison = Comparison(wanted, current, retitled, OfflineFacts(project.library))
    result = make_plan(comparison, Policy("everything", approvals, unmanaged, definitions.locate), None)
    if env is None:
        # An entry is for its own environment's sandbox, so matching nothing here says little.
        result.notes = [note for note in result.notes if note.file != PROJECT_FILE]
    hint = "That deletes nothing. To delete it, keep a definition with `absent: true`."
    result.notes += [Note(message=f'"{title}" has no file any more', hint=hint) for title in unmanaged]
    result.notes += map(Note.of, definitions.notes)
    result.against = against
    result.unchecked = [*_NEEDS_A_SANDBOX, *([] if project.library else [_NEEDS_THE_LIBRARY])]
    result.unchecked += [f"What could not be read at {against}: {_first_line(p)}" for p in earlier.problems[:10]]
    result.unchecked += [
        f'Whether "{title}" can be deleted: it had no file at {against}.'
        for title, resource in wanted.items()
        if resource.absent and title not in earlier.resources and title not in current
    ]
    result.digest = result.compute_digest()
    return result


def _first_line(problem: Problem) -> str:
    return str(problem).partition("\n")[0]


def _earlier(project: Project, against: str) -> Definitions:
    with earlier_root(project.root, against) as root:
        try:
            return open_project(root).definitions if root else Definitions()
        except InvalidFilesError as error:
            hint = "Compare with a version whose project file is valid."
            problems = [Problem(f"at {against}: {_first_line(problem)}", hint) for problem in error.problems]
            raise InvalidFilesError(problems) from None


def _as_named_now(
    earlier: Mapping[str, Resource], wanted: Mapping[str, Resource]
) -> tuple[dict[str, Resource], dict[str, str]]:
    """The earlier resources under today's titles, and the old title of each that changed."""
    present = {title: resource for title, resource in earlier.items() if not resource.absent}
    retitled = {
        title: old
        for title, resource in wanted.items()
        for old in resource.previous_titles[::-1]
        if old in present and title not in present
    }
    names = {old: title for title, old in retitled.items()}
    resources = [complete_references(resource, present) for resource in present.values()]
    if names:
        resources = [renamed(resource, lambda ref: names.get(ref, ref)) for resource in resources]
    return {resource.title: resource for resource in resources}, retitled
