"""Putting a plan together."""

from collections.abc import Callable, Iterator, Mapping

from schemasync.errors import InvalidFilesError, Problem
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.kinds.interface import Observed
from schemasync.model.locations import Locate, Location
from schemasync.model.refs import Kind, Ref
from schemasync.model.resources import Resource
from schemasync.model.rules import RULES
from schemasync.planning.assumptions import assumptions, usage_assumptions
from schemasync.planning.checks.findings import AboutDescriptor
from schemasync.planning.checks.review import review, shared_title_findings
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.extras import ExtrasOffer
from schemasync.planning.plan import DESCRIPTOR, Note, Plan, Step
from schemasync.planning.policy import Policy
from schemasync.planning.steps.ordering import WriteOrder, order_writes
from schemasync.planning.steps.safe_order import NoOrderError
from schemasync.planning.steps.stages import build_steps
from schemasync.planning.verdicts.judge import Judge, Judged
from schemasync.planning.verdicts.remedies import passing_definitions, remedy_yaml
from schemasync.planning.verdicts.states import Lock
from schemasync.xdm.layout import PARTLY_HIDDEN, SHOW_HIDDEN
from schemasync.xdm.live import Live
from schemasync.xdm.patches import UnpatchableError

MAX_DESCRIPTORS = 4000


#: Shows as a diff what it takes for the files to hold these resources.
ShowEdit = Callable[[Comparison, Mapping[Ref, Resource]], str]


def plan_offline(comparison: Comparison, policy: Policy, show_edit: ShowEdit) -> Plan:
    """Make a plan that has changes only. Raises InvalidFilesError for what the registry would refuse."""
    plan, _ = _judged_plan(comparison, policy, show_edit, online=False)
    return plan


def plan_for_sandbox(
    comparison: Comparison, policy: Policy, show_edit: ShowEdit, live: Live, external: Mapping[Kind, Observed]
) -> Plan:
    """Make a plan with its steps, unless it is blocked. Raises InvalidFilesError for what the registry would refuse."""
    locate = policy.definitions.locate
    _refuse_partly_hidden(comparison, live, locate)
    plan, judged = _judged_plan(comparison, policy, show_edit, online=True)
    if plan.summary.blocked:
        _offer_keep_extras(judged, comparison)
    if not judged or plan.summary.blocked:
        return plan
    order = _order(comparison, judged, locate)
    try:
        plan.steps = build_steps(comparison, live, external, order)
    except UnpatchableError as error:
        hint = "Make this one change in Adobe's UI, then run `schemasync pull`."
        raise InvalidFilesError([Problem(str(error), hint, locate(Location(error.resource)))]) from None
    _check_descriptor_count(plan.steps, live)
    plan.notes += map(Note.of, _step_notes(comparison, live, external, order, locate))
    plan.assumptions = assumptions(comparison, live)
    plan.usage = usage_assumptions(judged, live)
    return plan


def _refuse_partly_hidden(comparison: Comparison, live: Live, locate: Locate) -> None:
    """Refuse to write a resource of which we see only a part, because a write could destroy the rest."""
    problems = []
    for ref in filter(live.is_partly_hidden, comparison.changed):
        message = f'"{ref}" {PARTLY_HIDDEN}, so it is never written'
        problems.append(Problem(message, SHOW_HIDDEN, locate(Location(ref))))
    if problems:
        raise InvalidFilesError(problems)


def _judged_plan(
    comparison: Comparison, policy: Policy, show_edit: ShowEdit, online: bool
) -> tuple[Plan, list[Judged]]:
    locate = policy.definitions.locate
    reviewed = review(comparison, online)
    judged: list[Judged] = []
    if reviewed.resolvable and comparison.changed:
        judged = Judge(comparison, policy.lock, policy.unmanaged, locate).judge(reviewed.type_conflicts)
    plan = Plan(changes=[item.change for item in judged])
    findings = [*reviewed.findings, *shared_title_findings(comparison)]
    errors = [finding.problem(locate) for finding in findings if finding.level != "warning"]
    # A blocked removal often leaves a descriptor dangling. The block is the cause, so the rest become notes.
    if errors and (reviewed.has_bad_reference or not plan.summary.blocked):
        raise InvalidFilesError(errors)
    plan.notes = [Note.of(finding.problem(locate), finding.level == "warning") for finding in findings]
    policy.apply_to(plan)
    _add_remedies(plan, judged, comparison, policy.lock, show_edit)
    return plan, judged


def _add_remedies(plan: Plan, judged: list[Judged], comparison: Comparison, lock: Lock, show_edit: ShowEdit) -> None:
    blocked = [item for item in judged if item.change.verdict == "blocked"]
    for item in blocked:
        if not item.follows_retitle:
            item.change.remedy_yaml = remedy_yaml(item, comparison)
    if blocked or any(item.suggests_retitle for item in judged):
        plan.remedy_diff = show_edit(comparison, passing_definitions(comparison, judged, lock))


def _offer_keep_extras(judged: list[Judged], comparison: Comparison) -> None:
    offer = ExtrasOffer(comparison)
    for item in judged:
        if item.change.verdict == "blocked" and not item.follows_retitle:
            item.change.remedy = offer.after(item.change.remedy, item.edit)


def _order(comparison: Comparison, judged: list[Judged], locate: Locate) -> WriteOrder:
    destructive = {item.edit.resource for item in judged if RULES[item.edit.rule].destructive}
    try:
        return order_writes(comparison, destructive)
    except NoOrderError as error:
        titles = ", ".join(f'"{ref}"' for ref in error.refs)
        hint = "Apply it in two rounds: first the removals, with what names those fields, and then the rest."
        message = f"no order of writes to {titles} works: {error}"
        raise InvalidFilesError([Problem(message, hint, locate(Location(error.refs[0])))]) from None


def _check_descriptor_count(steps: list[Step], live: Live) -> None:
    actions = [step.action for step in steps if step.kind == DESCRIPTOR]
    growth = actions.count("create") - actions.count("delete")
    total = len(live.snapshot.descriptors) + growth
    if growth > 0 and total > MAX_DESCRIPTORS:
        message = f"the sandbox would hold {total} descriptors, and Adobe allows {MAX_DESCRIPTORS}"
        raise InvalidFilesError([Problem(message, "Remove descriptors that are no longer needed.")])


def _step_notes(
    comparison: Comparison, live: Live, external: Mapping[Kind, Observed], order: WriteOrder, locate: Locate
) -> Iterator[Problem]:
    for ref, key in sorted(order.recreated):
        owner = comparison.before.resources[ref]
        about = AboutDescriptor(owner, owner.descriptors[key])
        yield about.warning("is deleted and created again", "Its field is gone for a moment.").problem(locate)
    for ref in comparison.changed:
        if ref.kind in external and ref not in comparison.before.resources:
            yield from EXTERNAL_KINDS[ref.kind].notes(comparison.after.resources[ref], external[ref.kind], live.dialect)
