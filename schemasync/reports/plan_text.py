"""A plan, for a terminal."""

from collections import defaultdict
from collections.abc import Iterator

from schemasync.model.rules import RULES
from schemasync.planning.plan import Change, Plan
from schemasync.reports.identity import Names, by_resource, plan_names
from schemasync.reports.lines import Line, Tone, counted, join_present, problem_lines, quoted_list
from schemasync.reports.markdown import escaped_yaml
from schemasync.reports.wording import (
    REMEDY_DIFF_LEAD,
    allow_block,
    allow_flags,
    extras_sentence,
    is_whole_resource,
    needs_approval,
    summary_line,
    to_approve,
    verdict_label,
)

_DIFF_TONES: dict[str, Tone] = {"+": "add", "-": "remove", "@": "quiet"}
SIGNS = {"add": "+", "change": "~", "remove": "-"}


def plan_lines(plan: Plan) -> Iterator[Line]:
    names = plan_names(plan)
    yield Line(_target(plan), "quiet")
    for changes in by_resource(plan.changes):
        yield Line()
        yield from _resource_lines(changes)
    yield from _explanation_lines(plan, names)
    yield from _diff_lines(plan.remedy_diff)
    yield from _approval_lines(plan)
    yield from _note_lines(plan, names)
    yield Line()
    if plan.steps:
        yield Line(f"Digest: {plan.digest}", "quiet")
    yield Line(summary_line(plan), "error" if plan.blocked else "heading")


def _target(plan: Plan) -> str:
    if not plan.target:
        return f"Against {plan.against}, with everything there judged as locked"
    sandbox = f"sandbox {plan.target.sandbox} of {plan.target.org}"
    if plan.environment == plan.target.sandbox:
        return sandbox
    return f"{plan.environment}: {sandbox}"


def _resource_lines(changes: list[Change]) -> Iterator[Line]:
    first = changes[0]
    resource = f'{first.kind} "{first.resource}"'
    whole = next(filter(is_whole_resource, changes), None)
    if whole:
        yield _change_line(whole, resource)
    else:
        yield Line(f"~ {resource}", "change")
    for change in changes:
        if change is not whole:
            yield _change_line(change, join_present(": ", change.path, change.detail), indent="    ")
        for path, description in change.contents:
            yield Line(f"    + {path}: {description}", "add")

    reached: set[str] = set()
    for change in changes:
        reached.update(change.affects)
    if first.ref.kind == "schema":
        reached.discard(first.resource)
    if reached:
        yield Line(f"    reaches {quoted_list(sorted(reached))}", "quiet")


def _change_line(change: Change, subject: str, indent: str = "") -> Line:
    text = f"{indent}{SIGNS[change.action]} {subject}"
    if change.verdict != "safe":
        text += f"  [{change.rule}: {verdict_label(change)}]"
    return Line(text, "error" if change.stops else change.action)


def _explanation_lines(plan: Plan, names: Names) -> Iterator[Line]:
    """Explain the warnings, then what stops the plan. Changes that share a remedy are explained together."""
    warnings = [change for change in plan.changes if change.verdict == "warn"]
    stopping = [change for change in plan.changes if change.stops]
    groups: dict[str, list[Change]] = defaultdict(list)
    for change in warnings + stopping:
        groups[change.remedy or change.rule].append(change)

    reasons_given = set()
    for changes in groups.values():
        yield Line()
        for change in changes:
            yield _headline(change, names)
            for evidence in change.evidence:
                yield Line(f"  {evidence}")
        has_several_rules = len({change.rule for change in changes}) > 1
        for change in filter(_needs_reason, changes):
            reason = RULES[change.rule].reason
            if reason not in reasons_given:
                reasons_given.add(reason)
                yield Line(f"  [{change.rule}] {reason}" if has_several_rules else f"  {reason}")
        yield from _remedy_lines(changes, names, with_yaml=not plan.remedy_diff)


def _needs_reason(change: Change) -> bool:
    """Return whether to give the rule's reason. For a blocked change, the evidence says it better."""
    return change.verdict != "blocked" or not change.evidence


def _remedy_lines(changes: list[Change], names: Names, with_yaml: bool) -> Iterator[Line]:
    """Give the remedy that the changes share, and then the YAML for each."""
    remedy = changes[0].remedy
    if remedy and all(map(needs_approval, changes)):
        yield Line(f"  The alternative to approving: {remedy}")
    elif remedy:
        yield Line(f"  {remedy}")
    if not with_yaml:
        return

    shown = set()
    for change in changes:
        snippet = (change.ref, change.remedy_yaml)
        if not change.remedy_yaml or snippet in shown:
            continue
        shown.add(snippet)
        if len(changes) > 1:
            yield Line(f"  For {_subject(change, names)}")
        yield from _yaml_lines(change.remedy_yaml)


def _diff_lines(diff: str) -> Iterator[Line]:
    if not diff:
        return
    yield Line()
    yield Line(f"{REMEDY_DIFF_LEAD}:")
    for text in diff.removesuffix("\n").split("\n"):
        yield Line(text.removesuffix("\r"), _DIFF_TONES.get(text[:1], "plain"))


def _approval_lines(plan: Plan) -> Iterator[Line]:
    waiting = to_approve(plan)
    if not waiting:
        return
    section = f"environments.{plan.environment}" if plan.environment else "an environment"
    yield Line()
    yield Line(
        f"To approve {counted(len(waiting), 'change')}, pass {allow_flags(waiting)}, "
        f"or add this to {section} in schemasync.yaml:"
    )
    yield from _yaml_lines(allow_block(waiting))


def _headline(change: Change, names: Names) -> Line:
    text = f"{verdict_label(change)} [{change.rule}] {_subject(change, names)}"
    if change.file:
        text = f"{change.file}:{change.line}: {text}"
    return Line(text, "error" if change.stops else "warning")


def _subject(change: Change, names: Names) -> str:
    return f"{names.of(change.kind, change.resource)}: {change.path or change.detail}"


def _yaml_lines(source: str) -> Iterator[Line]:
    for text in escaped_yaml(source).splitlines():
        yield Line(f"    {text}")


def _note_lines(plan: Plan, names: Names) -> Iterator[Line]:
    if plan.notes or plan.unchecked or plan.unmanaged or plan.extras:
        yield Line()
    yield from problem_lines([note.as_problem() for note in plan.notes if note.warning], "warning", "warning")
    yield from problem_lines([note.as_problem() for note in plan.notes if not note.warning], "note", "quiet")
    for check in plan.unchecked:
        yield Line(f"not checked: {check}", "quiet")
    if plan.extras:
        yield Line(extras_sentence(plan.extras), "quiet")
    if plan.unmanaged:
        titles = quoted_list(names.of(resource.kind, resource.title) for resource in plan.unmanaged)
        yield Line(f"unmanaged, left alone: {titles}", "quiet")
