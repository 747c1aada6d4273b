"""Why there is no plan, as a pull-request comment."""

from schemasync.errors import Problem
from schemasync.reports import comment
from schemasync.reports.lines import counted
from schemasync.reports.markdown import file_and_line, name, prose


def problems_markdown(problems: list[Problem], marker: str) -> str:
    """Render the problems as a comment that replaces a report's. `marker` is `plan:ENV`, `check` or `drift:ENV,ENV`."""
    kind, _, environment = marker.partition(":")
    environments = environment.split(",") if kind == "drift" else [environment]
    if kind == "plan":
        subject, command = f"Schema plan for {name(environment)}", "plan"
    else:
        subject, command = f"Schema {kind}", "validate"
    head = (
        f"{comment.marker(kind, *filter(None, environments))}\n"
        f"## ❌ {subject}: the files are invalid\n\n"
        f"**{counted(len(problems), 'problem')} to correct.** Until then no change can be judged or applied."
    )
    section = comment.Section("problems").add_each(0, problem_item, problems)
    return comment.compose(head, [section], "", f"`schemasync {command}` lists them all.")


def problem_item(problem: Problem) -> str:
    item = prose(problem.message)
    if problem.position:
        item = f"{file_and_line(problem.position.file, problem.position.line)}: {item}"
    hint = prose(problem.hint)
    if hint:
        item += f"\n  - {hint}"
    return f"- {item}"
