"""`check`: the files against an earlier version of themselves, offline."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import product
from pathlib import Path

from schemasync.errors import UPDATE_LIBRARY, ConfigError, InvalidFilesError, Problem, in_file_order
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.links import complete_references
from schemasync.model.locations import Location
from schemasync.model.refs import Ref
from schemasync.model.renaming import renamed, with_includes_resolved
from schemasync.model.resources import Resource
from schemasync.planning.checks.environments import lacking_namespaces, lacking_references
from schemasync.planning.diff.comparison import Comparison, compare
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.plan import Note, Plan
from schemasync.planning.planner import plan_offline
from schemasync.planning.policy import Policy
from schemasync.planning.standard import StandardResources, is_standard_title
from schemasync.planning.verdicts.approvals import Approval, approvals_of
from schemasync.project.config import PROJECT_FILE
from schemasync.project.definitions import Definitions
from schemasync.project.history import earlier_root
from schemasync.project.project import Project, open_project
from schemasync.workflows.load import usable_definitions
from schemasync.workflows.merged_checks import merged_checks
from schemasync.workflows.remedy_diff import remedy_diff
from schemasync.workflows.validate import Validation, merged_problems

_MAX_EARLIER_PROBLEMS = 10


def check(project: Project, against: str | Path, *, env: str | None = None, allow: Iterable[str] = ()) -> Plan:
    """Judge the files against a git ref or a folder. Without `env`, an `allow` entry of any environment approves.

    Raises InvalidFilesError if the files are invalid, or if a schema would refuse one of its example records.
    """
    against = str(against)
    usable_definitions(project)
    environments = [project.config.environment_name(env)] if env else list(project.config.environments)
    approvals = approvals_of(project, environments, allow)
    views = {name: project.in_environment(name) for name in environments}
    problems: list[Problem] = []
    for view in views.values():
        problems += lacking_references(usable_definitions(view), view.definitions.by_ref)
    if problems:
        raise InvalidFilesError(problems)
    earlier = _earlier(project, against, environments)
    if not project.whole.definitions.vary and not any(definitions.vary for definitions in earlier.values()):
        environments = environments[:1]
    result = merged_checks({name: _check(views[name], earlier[name], against, approvals) for name in environments})
    _add_examples(result, {name: _check_examples(views[name], earlier[name], against) for name in environments})
    if env is None:
        # An entry is for its own environment's sandbox, so matching nothing here says little.
        result.notes = [note for note in result.notes if note.file != PROJECT_FILE]
    result.against = against
    result.seal()
    return result


def check_examples(project: Project, against: str, env: str) -> Validation:
    """Judge one environment's example records alone. If the earlier version cannot be read, no edit is named."""
    try:
        earlier = _earlier(project, against, [env])[env]
    except (ConfigError, InvalidFilesError):
        earlier = None
    return _check_examples(project.in_environment(env), earlier, against)


def _check_examples(project: Project, earlier: Definitions | None, against: str) -> Validation:
    if not project.definitions.with_examples:
        return Validation()
    from schemasync.workflows.example_history import ExampleHistory
    from schemasync.workflows.example_records import review_examples

    review = review_examples(project)
    refusals = [example.problem() for example in review.refused]
    if earlier and review.refused:
        history = ExampleHistory(project, against, _compare(project, earlier)[0])
        refusals = [history.problem(example) for example in review.refused]
    errors = in_file_order([*review.errors, *refusals])
    return Validation(
        resources=len(project.definitions.with_examples),
        errors=errors,
        warnings=review.warnings,
        unchecked=review.unchecked,
    )


def _add_examples(result: Plan, by_environment: Mapping[str, Validation]) -> None:
    """Add what is known of the example records to a result, or raise InvalidFilesError if one is refused."""
    errors = merged_problems({name: found.errors for name, found in by_environment.items()})
    if errors:
        raise InvalidFilesError(errors)
    warnings = merged_problems({name: found.warnings for name, found in by_environment.items()})
    result.notes += [Note.of(problem, warning=True) for problem in warnings]
    for found in by_environment.values():
        result.unchecked += [check for check in found.unchecked if check not in result.unchecked]


def _compare(project: Project, earlier: Definitions) -> tuple[Comparison, dict[Ref, Resource]]:
    """Compare the files with the earlier ones. Also return the earlier resources, under today's titles."""
    definitions = project.definitions
    current, retitled = _as_named_now(earlier.by_ref, definitions.by_ref)
    wanted, current = (
        _with_includes_resolved(definitions.by_ref, current),
        _with_includes_resolved(current, definitions.by_ref),
    )
    facts = OfflineFacts(project.library)
    return compare(wanted, StandardResources(facts).all_with_ids(current), retitled, facts), current


def _check(project: Project, earlier: Definitions, against: str, approvals: list[Approval]) -> Plan:
    definitions = project.definitions
    comparison, current = _compare(project, earlier)
    without_file = sorted(current.keys() - definitions.by_ref.keys())
    _refuse_unknown_titles(comparison, definitions)
    result = plan_offline(
        comparison, Policy("everything", approvals, without_file, definitions), partial(remedy_diff, project)
    )
    hint = "That deletes nothing. To delete it, keep a definition with `absent: true`."
    elsewhere = {resource.ref for resource, _ in definitions.elsewhere}
    for ref in without_file:
        loss = "is no longer defined" if ref in elsewhere else "has no file any more"
        result.notes.append(Note(message=f'"{ref}" {loss}', hint=hint))
    result.notes += [Note.of(problem, warning=True) for problem in lacking_namespaces(definitions)]
    result.notes += map(Note.of, definitions.notes)
    result.unchecked = list(_unchecked(project, against, earlier, current))
    return result


def _refuse_unknown_titles(comparison: Comparison, definitions: Definitions) -> None:
    """Refuse to judge where a title may have taken the place of its own id, or the other way round."""
    if not comparison.facts.lacks_library:
        return
    problems = []
    for ref in comparison.changed:
        before, after = comparison.sides(ref)
        if before is None or after is None:
            continue
        old, new = ({found for found in side.references() if found.is_standard} for side in (before, after))
        for lost, gained in product(sorted(old - new), sorted(new - old)):
            if is_standard_title(lost) != is_standard_title(gained):
                message = f'"{ref}" loses {lost} and gains {gained}, which may be one resource'
                hint = f"Run {UPDATE_LIBRARY}, and check again."
                problems.append(Problem(message, hint, definitions.locate(Location(ref))))
                break
    if problems:
        raise InvalidFilesError(problems)


def _earlier(project: Project, against: str, environments: list[str]) -> dict[str, Definitions]:
    with earlier_root(project.root, against) as root:
        if not root:
            return {name: Definitions() for name in environments}
        try:
            earlier = open_project(root)
            return {name: earlier.in_environment(name).definitions for name in environments}
        except InvalidFilesError as error:
            hint = "Compare with a version whose project file is valid."
            raise InvalidFilesError(
                Problem(f"at {against}: {found.summary}", hint) for found in error.problems
            ) from None


def _as_named_now(
    earlier: Mapping[Ref, Resource], wanted: Mapping[Ref, Resource]
) -> tuple[dict[Ref, Resource], dict[Ref, str]]:
    """Return the earlier resources under today's titles, and the old title of each that changed."""
    present = {ref: resource for ref, resource in earlier.items() if not resource.absent}
    new_refs: dict[Ref, Ref] = {}
    for ref, resource in wanted.items():
        old_refs = [Ref(title, ref.kind) for title in resource.previous_titles]
        old = next((old for old in old_refs if old in present), None)
        if old and ref not in present:
            new_refs[old] = ref
    retitled = {new: old.name for old, new in new_refs.items()}
    new_refs |= _same_outside_registry(present, wanted)
    resources = [complete_references(resource, present) for resource in present.values()]
    if new_refs:
        resources = [renamed(resource, lambda ref: new_refs.get(ref, ref)) for resource in resources]
    return {resource.ref: resource for resource in resources}, retitled


def _same_outside_registry(earlier: Mapping[Ref, Resource], wanted: Mapping[Ref, Resource]) -> dict[Ref, Ref]:
    """Pair the resources that have another title now, but that their service knows by something else."""

    def identities(resources: Mapping[Ref, Resource], others: Mapping[Ref, Resource]) -> dict[object, Ref]:
        unpaired = [found for ref, found in resources.items() if ref not in others and not found.in_registry]
        return {(found.kind, EXTERNAL_KINDS[found.kind].identity(found)): found.ref for found in unpaired}

    old, new = identities(earlier, wanted), identities(wanted, earlier)
    return {old[identity]: new[identity] for identity in old.keys() & new.keys()}


def _with_includes_resolved(resources: Mapping[Ref, Resource], other: Mapping[Ref, Resource]) -> dict[Ref, Resource]:
    """Resolve the names under `include` that have a file only in the other version."""
    return {ref: with_includes_resolved(resource, other) for ref, resource in resources.items()}


def _unchecked(project: Project, against: str, earlier: Definitions, current: Mapping[Ref, Resource]) -> Iterator[str]:
    yield "Whether schemas hold data: all that existed before count as locked."
    yield "Edits made in a sandbox, and live resources that have no file."
    yield "Whether identity namespaces exist."
    if not project.library:
        yield f"Adobe's standard resources (their ids, titles, fields and classes): run {UPDATE_LIBRARY} to check them."
    for problem in earlier.problems[:_MAX_EARLIER_PROBLEMS]:
        yield f"What could not be read at {against}: {problem.summary}"
    for ref, resource in project.definitions.by_ref.items():
        if resource.absent and ref not in earlier.by_ref and ref not in current:
            yield f'Whether "{ref}" can be deleted: it had no file at {against}.'
