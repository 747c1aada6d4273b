"""Why there is no plan, as a pull-request comment."""

from schemasync.errors import Problem
from schemasync.reports import comment
from schemasync.reports.lines import counted
from schemasync.reports.markdown import name, place, prose


def problems_markdown(problems: list[Problem], marker: str) -> str:
    """`marker` is `plan:ENV`, `check` or `drift:ENV,ENV`, so that this takes the place of that report's comment."""
    kind, _, environment = marker.partition(":")
    environments = environment.split(",") if kind == "drift" else [environment]
    subject = f"Schema plan for {name(environment)}" if kind == "plan" else f"Schema {kind}"
    head = (
        f"{comment.marker(kind, *filter(None, environments))}\n"
        f"## ❌ {subject}: the files are invalid\n\n"
        f"**{counted(len(problems), 'problem')} to correct.** Until then no change can be judged or applied."
    )
    section = comment.Section("problems").of(0, problem_item, problems)
    return comment.compose(
        head, [section], "", f"`schemasync {'plan' if kind == 'plan' else 'validate'}` lists them all."
    )


def problem_item(problem: Problem) -> str:
    where = f"{place(problem.position.file, problem.position.line)}: " if problem.position else ""
    hint = prose(problem.hint)
    return f"- {where}{prose(problem.message)}" + (f"\n  - {hint}" if hint else "")
