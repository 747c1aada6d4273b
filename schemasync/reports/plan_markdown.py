"""A plan or a check as a pull-request comment, for a reviewer who does not know XDM."""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import partial

from schemasync.planning.plan import Change, Plan, Step, Unmanaged
from schemasync.reports.comment import Section, compose, folded, marker
from schemasync.reports.concerns import SIGNS, by_urgency, concern, is_irreversible, what
from schemasync.reports.lines import counted
from schemasync.reports.markdown import code, json_block, listed, name, prose, row, table_head, text, titled
from schemasync.reports.mermaid import reach_diagram
from schemasync.reports.problems_markdown import problem_item
from schemasync.reports.wording import standing, summary_line

_OPEN_CONCERNS = 10
_OPEN_ROWS = 40
_STEP_LENGTH = 12_000


class _Rank(IntEnum):
    """The last is cut first."""

    ESSENTIAL = 0
    STOPPING_ROW = 1
    RISKY_ROW = 2
    CONCERN = 3
    NOTE = 4
    REACH = 5
    SAFE_ROW = 6
    CONTENT_ROW = 7
    UNMANAGED = 8
    WRITE = 9


def plan_markdown(plan: Plan) -> str:
    markers = [marker("plan", plan.environment or plan.target.sandbox) if plan.target else marker("check")]
    if plan.target and not plan.blocked:
        markers.append(marker("digest", plan.digest))
    notes = [note.as_problem() for note in plan.notes]
    sections = [
        *_concerns(plan),
        _changes(plan.changes),
        *_reach(plan.changes),
        _writes(plan.steps),
        Section("notes", "### Notes\n\n").of(_Rank.NOTE, problem_item, notes),
        Section("checks not made", "### Not checked\n\n").of(_Rank.NOTE, _bullet, plan.unchecked, essential=5),
        unmanaged_section(plan.unmanaged, _Rank.UNMANAGED),
    ]
    whole = f"`schemasync {'plan' if plan.target else 'check'}` with `--format json` has everything."
    return compose("\n".join([*markers, _verdict(plan)]), sections, _foot(plan), whole)


def _verdict(plan: Plan) -> str:
    summary = plan.summary
    if summary.blocked:
        sign, verdict = SIGNS["blocked"], "blocked"
        meaning = "Nothing can be applied until the files change: no approval passes a blocked change."
    elif summary.unapproved:
        sign, verdict = SIGNS["needs approval"], "needs approval"
        meaning = "Nothing can be applied until each change marked below is approved by name."
    elif any(change.verdict != "safe" for change in plan.changes):
        sign, verdict = SIGNS["warning"], f"{'ready to apply' if plan.target else 'passed'}, with care"
        meaning = "Nothing stops it, but read the changes marked below first."
    elif plan.changes:
        sign, verdict = "✅", "ready to apply" if plan.target else "passed"
        meaning = "Every change is safe for the data that is already stored."
    else:
        sign, verdict, meaning = "✅", "no changes", ""
    if final := sum(is_irreversible(change) and change.verdict != "blocked" for change in plan.changes):
        meaning += f" **{counted(final, 'change')} cannot be undone.**"
    if plan.target and plan.unchecked:
        meaning += " Some checks could not be made; they are listed below."
    subject = f"Schema plan for {name(plan.environment or plan.target.sandbox)}" if plan.target else "Schema check"
    return f"## {sign} {subject}: {verdict}\n\n**{summary_line(plan)}** {meaning.strip()}".rstrip()


def _concerns(plan: Plan) -> Iterator[Section]:
    concerns = by_urgency(plan.changes)
    render = partial(concern, environment=plan.environment)
    first, rest = concerns[:_OPEN_CONCERNS], concerns[_OPEN_CONCERNS:]
    yield Section("explanations", separator="\n\n").of(_Rank.ESSENTIAL, render, first)
    summary = f"{len(rest):,} more to look at"
    yield folded("explanations", summary, separator="\n\n").of(_Rank.CONCERN, render, rest)


def _changes(changes: list[Change]) -> Section:
    head, noun = table_head("Resource", "Field", "Change", "Verdict"), "rows of the table of changes"
    if sum(1 + len(change.contents) for change in changes) > _OPEN_ROWS:
        section = folded(noun, f"The table of {counted(len(changes), 'change')}", head)
    else:
        section = Section(noun, head)
    section.opening = f"### Changes\n\n{section.opening}"
    for change in changes:
        passing = _Rank.SAFE_ROW if change.verdict == "safe" else _Rank.RISKY_ROW
        section.add(_Rank.STOPPING_ROW if change.stops else passing, partial(_change_row, change))
        section.of(_Rank.CONTENT_ROW, _content_row, change.contents)
    return section


def _change_row(change: Change) -> str:
    verdict = standing(change)
    whole = change.rule in ("create", "delete-resource")
    return row(
        f"**{name(change.resource)}**" if whole else titled(change.resource, change.kind),
        code(change.path),
        what(change),
        f"{SIGNS[verdict]}&nbsp;**{verdict}**" if verdict in SIGNS else verdict,
    )


def _content_row(content: tuple[str, str]) -> str:
    return row("↳", code(content[0]), text(content[1]), "")


def _reach(changes: list[Change]) -> Iterator[Section]:
    through: dict[str, dict[str, None]] = defaultdict(dict)
    for change in changes:
        for schema in change.affects:
            through[schema][change.resource] = None
    if all(list(parts) == [schema] for schema, parts in through.items()):
        return

    def item(schema: str) -> str:
        parts = [part for part in through[schema] if part != schema]
        ways = ["directly"] * (schema in through[schema]) + [f"through {listed(parts)}"] * bool(parts)
        return f"- **{name(schema)}**, {' and '.join(ways)}"

    lead = "A schema is the layout of a dataset's records. It changes with each part that it is built from.\n\n"
    if len(through) > _OPEN_CONCERNS:
        section = folded("schemas reached", counted(len(through), "schema"), lead)
    else:
        section = Section("schemas reached", lead)
    section.opening = f"### Schemas reached\n\n{section.opening}"
    yield section.of(_Rank.REACH, item, sorted(through))
    if diagram := reach_diagram(changes):
        yield Section("diagrams").of(_Rank.UNMANAGED, str, [f"```mermaid\n{diagram}```"])


def _writes(steps: list[Step]) -> Section:
    section = folded("patches and bodies", f"{counted(len(steps), 'write')}, as sent to the API", separator="\n\n")
    section.opening = f"### Patches and bodies\n\n{section.opening}"
    return section.of(_Rank.WRITE, _write, enumerate(steps, 1))


def _write(numbered: tuple[int, Step]) -> str:
    number, step = numbered
    label = f"**Write {number}:** {text(step.label)}"
    payload = step.patch if step.patch is not None else step.body
    if payload is None:
        return label
    return f"{label}\n\n{json_block(payload, _STEP_LENGTH) or 'Cut: it is too long. `--format json` has it.'}"


def _bullet(sentence: str) -> str:
    return f"- {prose(sentence)}"


def unmanaged_section(resources: list[Unmanaged], rank: int) -> Section:
    summary = f"{counted(len(resources), 'unmanaged resource')}: in the sandbox, with no file"
    return folded("unmanaged resources", summary).of(
        rank, lambda resource: f"- {titled(resource.title, resource.kind)}", resources
    )


def _foot(plan: Plan) -> str:
    if not plan.target:
        return f"---\n\nCompared offline with {code(plan.against or '?')}, as if every schema there held data."
    use = " Given this digest, `schemasync apply --digest` makes these changes and no others."
    return (
        f"---\n\nSandbox {code(plan.target.sandbox)} of {code(plan.target.org)}, digest {code(plan.digest)}."
        + use * bool(plan.steps and not plan.blocked)
    )
