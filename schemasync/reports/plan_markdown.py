"""A plan or a check as a pull-request comment, for a reviewer who does not know XDM."""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import partial

from schemasync.kinds import KIND_NOUNS
from schemasync.model.refs import Ref, by_title
from schemasync.planning.plan import Change, Plan, Step, Unmanaged
from schemasync.reports.comment import Section, collapsed_section, compose, marker
from schemasync.reports.explanations import ICONS, Explanations, approval_instructions, describe_change
from schemasync.reports.identity import Names, plan_names
from schemasync.reports.lines import counted, join_present, short_list
from schemasync.reports.markdown import code, diff_block, json_block, name, prose, row, table_head, text, title_and_kind
from schemasync.reports.mermaid import reach_diagram
from schemasync.reports.problems_markdown import problem_item
from schemasync.reports.wording import (
    REMEDY_DIFF_LEAD,
    cannot_be_undone,
    extras_sentence,
    is_whole_resource,
    risky_changes,
    summary_line,
    to_approve,
    verdict_label,
)

_DIFF_LENGTH = 12_000
_OPEN_ITEMS = 10
_OPEN_ROWS = 40
_STEP_LENGTH = 12_000


class _Rank(IntEnum):
    """How much an item matters. When a comment is too long, the last rank is cut first."""

    ESSENTIAL = 0
    STOPPING_ROW = 1
    RISKY_ROW = 2
    EXPLANATION = 3
    NOTE = 4
    REACH = 5
    SAFE_ROW = 6
    CONTENT_ROW = 7
    UNMANAGED = 8
    WRITE = 9


def plan_markdown(plan: Plan) -> str:
    warnings = [note.as_problem() for note in plan.notes if note.warning]
    notes = [note.as_problem() for note in plan.notes if not note.warning]
    sections = [
        *_explanations(plan),
        _remedy_diff(plan.remedy_diff),
        _approvals(plan),
        Section("warnings", "### Warnings\n\n").add_each(_Rank.EXPLANATION, problem_item, warnings),
        _changes(plan.changes),
        *_reach(plan.changes, plan_names(plan)),
        _writes(plan.steps),
        Section("notes", "### Notes\n\n").add_each(_Rank.NOTE, problem_item, notes),
        Section("checks not made", "### Not checked\n\n").add_each(_Rank.NOTE, _bullet, plan.unchecked, essential=5),
        unmanaged_section(plan.unmanaged, _Rank.UNMANAGED),
    ]
    head = "\n".join([*_markers(plan), _headline(plan)])
    command = "plan" if plan.target else "check"
    return compose(head, sections, _foot(plan), f"`schemasync {command}` with `--format json` has everything.")


def _markers(plan: Plan) -> list[str]:
    if not plan.target:
        return [marker("check")]
    markers = [marker("plan", plan.environment or plan.target.sandbox)]
    if not plan.blocked:
        markers.append(marker("digest", plan.digest))
    return markers


def _headline(plan: Plan) -> str:
    icon, verdict, meaning = _verdict(plan)
    subject = "Schema check"
    if plan.target:
        subject = f"Schema plan for {name(plan.environment or plan.target.sandbox)}"
    sentences = [f"**{summary_line(plan)}**", meaning]
    irreversible = sum(map(cannot_be_undone, plan.changes))
    if irreversible:
        sentences.append(f"**{counted(irreversible, 'change')} cannot be undone.**")
    if plan.extras:
        sentences.append(extras_sentence(plan.extras))
    if plan.target and plan.unchecked:
        sentences.append("Some checks could not be made; they are listed below.")
    return f"## {icon} {subject}: {verdict}\n\n{join_present(' ', *sentences)}"


def _verdict(plan: Plan) -> tuple[str, str, str]:
    """Return the plan's icon, its verdict, and a sentence on what that means."""
    summary = plan.summary
    passed = "ready to apply" if plan.target else "passed"
    if summary.blocked:
        meaning = "Nothing can be applied until the files change: no approval passes a blocked change."
        return ICONS["blocked"], "blocked", meaning
    if summary.unapproved:
        meaning = "Nothing can be applied until each change marked below is approved by name."
        return ICONS["needs approval"], "needs approval", meaning
    if summary.warnings or any(change.verdict != "safe" for change in plan.changes):
        return ICONS["warning"], f"{passed}, with care", "Nothing stops it, but read what is marked below first."
    if plan.changes:
        return "✅", passed, "Every change is safe for the data that is already stored."
    return "✅", "no changes", ""


def _explanations(plan: Plan) -> Iterator[Section]:
    changes = risky_changes(plan.changes)
    render = Explanations(changes, with_yaml=not diff_block(plan.remedy_diff, _DIFF_LENGTH)).render
    indexes = range(len(changes))
    first, rest = indexes[:_OPEN_ITEMS], indexes[_OPEN_ITEMS:]
    yield Section("explanations", separator="\n\n").add_each(_Rank.ESSENTIAL, render, first)
    collapsed = collapsed_section("explanations", f"{len(rest):,} more to look at", separator="\n\n")
    yield collapsed.add_each(_Rank.EXPLANATION, render, rest)


def _remedy_diff(diff: str) -> Section:
    block = diff_block(diff, _DIFF_LENGTH)
    section = Section("edits of the files", f"### The way round\n\n{REMEDY_DIFF_LEAD}:\n\n")
    return section.add_each(_Rank.ESSENTIAL, str, [block] if block else [])


def _approvals(plan: Plan) -> Section:
    section = Section("blocks of approvals", "### Approvals\n\n")
    waiting = to_approve(plan)
    if waiting:
        section.add(_Rank.ESSENTIAL, partial(approval_instructions, waiting, plan.environment))
    return section


def _changes(changes: list[Change]) -> Section:
    head = table_head("Resource", "Field", "Change", "Verdict")
    noun = "rows of the table of changes"
    if sum(1 + len(change.contents) for change in changes) > _OPEN_ROWS:
        section = collapsed_section(noun, f"The table of {counted(len(changes), 'change')}", head)
    else:
        section = Section(noun, head)
    section.opening = f"### Changes\n\n{section.opening}"
    for change in changes:
        section.add(_row_rank(change), partial(_change_row, change))
        section.add_each(_Rank.CONTENT_ROW, _content_row, change.contents)
    return section


def _row_rank(change: Change) -> _Rank:
    if change.stops:
        return _Rank.STOPPING_ROW
    if change.verdict == "safe":
        return _Rank.SAFE_ROW
    return _Rank.RISKY_ROW


def _change_row(change: Change) -> str:
    if is_whole_resource(change):
        # The detail of such a change names the kind.
        resource = f"**{name(change.resource)}**"
    else:
        resource = title_and_kind(change.resource, change.kind)
    verdict = verdict_label(change)
    if verdict in ICONS:
        verdict = f"{ICONS[verdict]}&nbsp;**{verdict}**"
    return row(resource, code(change.path), describe_change(change), verdict)


def _content_row(content: tuple[str, str]) -> str:
    return row("↳", code(content[0]), text(content[1]), "")


def _reach(changes: list[Change], names: Names) -> Iterator[Section]:
    sources: dict[Ref, dict[Ref, None]] = defaultdict(dict)
    for change in changes:
        for title in change.affects:
            sources[by_title("schema", title)][change.ref] = None
    if all(list(changed) == [schema] for schema, changed in sources.items()):
        return

    lead = "A schema is the layout of a dataset's records. It changes with each part that it is built from.\n\n"
    if len(sources) > _OPEN_ITEMS:
        section = collapsed_section("schemas reached", counted(len(sources), "schema"), lead)
    else:
        section = Section("schemas reached", lead)
    section.opening = f"### Schemas reached\n\n{section.opening}"
    for schema in sorted(sources):
        section.add(_Rank.REACH, partial(_reach_item, schema, list(sources[schema]), names))
    yield section

    diagram = reach_diagram(changes)
    if diagram:
        yield Section("diagrams").add_each(_Rank.UNMANAGED, str, [f"```mermaid\n{diagram}```"])


def _reach_item(schema: Ref, changed: list[Ref], names: Names) -> str:
    ways = []
    if schema in changed:
        ways.append("directly")
    parts = [_part_name(part, names) for part in changed if part != schema]
    if parts:
        ways.append(f"through {short_list(parts)}")
    return f"- **{name(schema.name)}**, {' and '.join(ways)}"


def _part_name(part: Ref, names: Names) -> str:
    if names.is_shared(part.name):
        return f"{name(part.name)} ({KIND_NOUNS[part.kind]})"
    return name(part.name)


def _writes(steps: list[Step]) -> Section:
    section = collapsed_section(
        "patches and bodies", f"{counted(len(steps), 'write')}, as sent to the API", separator="\n\n"
    )
    section.opening = f"### Patches and bodies\n\n{section.opening}"
    return section.add_each(_Rank.WRITE, _write, enumerate(steps, 1))


def _write(numbered: tuple[int, Step]) -> str:
    number, step = numbered
    label = f"**Write {number}:** {text(step.label)}"
    payload = step.patch if step.patch is not None else step.body
    if payload is None:
        return label
    block = json_block(payload, _STEP_LENGTH) or "Cut: it is too long. `--format json` has it."
    return f"{label}\n\n{block}"


def _bullet(sentence: str) -> str:
    return f"- {prose(sentence)}"


def unmanaged_section(resources: list[Unmanaged], rank: int) -> Section:
    summary = f"{counted(len(resources), 'unmanaged resource')}: in the sandbox, with no file"
    return collapsed_section("unmanaged resources", summary).add_each(
        rank, lambda resource: f"- {title_and_kind(resource.title, resource.kind)}", resources
    )


def _foot(plan: Plan) -> str:
    if not plan.target:
        return f"---\n\nCompared offline with {code(plan.against or '?')}, as if every schema there held data."
    foot = f"---\n\nSandbox {code(plan.target.sandbox)} of {code(plan.target.org)}, digest {code(plan.digest)}."
    if plan.steps and not plan.blocked:
        foot += " Given this digest, `schemasync apply --digest` makes these changes and no others."
    return foot
