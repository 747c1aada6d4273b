"""A plan, and what became of it, for a terminal."""

from collections.abc import Iterator
from itertools import groupby

from schemasync.applying.outcome import Outcome
from schemasync.model.rules import RULES
from schemasync.planning.plan import Change, Plan
from schemasync.reports.lines import Line, Tone, counted, problem_lines, some
from schemasync.reports.wording import allow_entry, standing, summary_line

SIGNS = {"add": "+", "change": "~", "remove": "-"}


def plan_lines(plan: Plan) -> Iterator[Line]:
    if plan.target:
        environment = f"{plan.environment}: " if plan.environment != plan.target.sandbox else ""
        yield Line(f"{environment}sandbox {plan.target.sandbox} of {plan.target.org}", "quiet")
    else:
        yield Line(f"Against {plan.against}, with everything there judged as locked", "quiet")
    for _, changes in groupby(plan.changes, key=lambda change: change.resource):
        yield Line()
        yield from _resource_lines(list(changes))
    for change in sorted(plan.changes, key=lambda change: change.verdict != "warn"):
        if change.stops or change.verdict == "warn":
            yield Line()
            yield from _concern_lines(change, plan.environment)
    if plan.notes or plan.unchecked or plan.unmanaged:
        yield Line()
    yield from problem_lines([note.as_problem() for note in plan.notes], "note", "quiet")
    yield from (Line(f"not checked: {text}", "quiet") for text in plan.unchecked)
    if plan.unmanaged:
        titles = some([resource.title for resource in plan.unmanaged])
        yield Line(f"unmanaged, left alone: {titles}", "quiet")
    yield Line()
    if plan.steps:
        yield Line(f"Digest: {plan.digest}", "quiet")
    yield Line(summary_line(plan), "error" if plan.blocked else "heading")


def _resource_lines(changes: list[Change]) -> Iterator[Line]:
    first = changes[0]
    whole = next((change for change in changes if change.rule in ("create", "delete-resource")), None)
    action = whole.action if whole else "change"
    yield Line(f'{SIGNS[action]} {first.kind} "{first.resource}"{_tag(whole) if whole else ""}', action)
    for change in changes:
        if change is not whole:
            place = f"{change.path}: " if change.path else ""
            yield Line(f"    {SIGNS[change.action]} {place}{change.detail}{_tag(change)}", change.action)
        yield from (Line(f"    + {place}: {text}", "add") for place, text in change.contents)
    if reached := sorted({schema for change in changes for schema in change.affects} - {first.resource}):
        yield Line(f"    reaches {some(reached)}", "quiet")


def _tag(change: Change) -> str:
    return "" if change.verdict == "safe" else f"  [{change.rule}: {standing(change)}]"


def _concern_lines(change: Change, environment: str | None) -> Iterator[Line]:
    where = f"{change.file}:{change.line}: " if change.file else ""
    what = f"{change.resource}: {change.path or change.detail}"
    yield Line(f"{where}{standing(change)} [{change.rule}] {what}", "error" if change.stops else "warning")
    reason = [] if change.evidence and change.verdict == "blocked" else [RULES[change.rule].reason]
    yield from (Line(f"  {text}") for text in (*change.evidence, *reason))
    if change.verdict == "approve":
        place = f"environments.{environment}" if environment else "an environment"
        yield Line(f"  To go ahead, pass --allow {change.rule}, or add this to {place} in schemasync.yaml:")
        yield from _indented(allow_entry(change))
    yield Line(f"  {'Otherwise: ' * (change.verdict == 'approve')}{change.remedy}")
    yield from _indented(change.remedy_yaml)


def _indented(yaml: str) -> Iterator[Line]:
    return (Line(f"    {text}") for text in yaml.split("\n")[:-1])


def outcome_lines(outcome: Outcome) -> Iterator[Line]:
    counts = f"{counted(len(outcome.done), 'step')} done" + f", {len(outcome.already_done)} already done" * bool(
        outcome.already_done
    )
    if not (outcome.failed or outcome.not_tried or outcome.unverified):
        yield Line(
            f"Applied and verified: {counts}." if outcome.done or outcome.already_done else "Nothing to apply.",
            "heading",
        )
        return
    yield from _listed("Done", [step.label for step in (*outcome.already_done, *outcome.done)], "add")
    if outcome.failed:
        yield Line("Failed:", "error")
    for step, reason in outcome.failed:
        yield Line(f"  {step.label}", "error")
        yield from (Line(f"    {text}") for text in reason.split("\n"))
    yield from _listed("Not tried", [step.label for step in outcome.not_tried], "quiet")
    if outcome.unverified:
        yield Line(f"Every write was accepted, but the result could not be verified: {outcome.unverified}", "error")
    ending = "was interrupted" if outcome.interrupted else "stopped"
    yield Line(f"Apply {ending}: {counts}, {len(outcome.failed)} failed, {len(outcome.not_tried)} not tried.", "error")


def _listed(heading: str, labels: list[str], tone: Tone) -> Iterator[Line]:
    if labels:
        yield Line(f"{heading}:", tone)
        yield from (Line(f"  {label}") for label in labels)
