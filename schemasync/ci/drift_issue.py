"""The one issue about drift: opened, kept up to date, commented on when there is more, and closed."""

import re

from pydantic import ValidationError

from schemasync.ci.forge import Forge, JobError, safe_text
from schemasync.planning.plan import digest_of
from schemasync.reports.comment import marker
from schemasync.reports.drift_markdown import drift_markdown
from schemasync.reports.lines import counted
from schemasync.reports.markdown import code, name, title_and_kind
from schemasync.workflows.drift import Drift

_UNKNOWN = "The sandboxes could not all be compared with the files. The drift issue was left as it is."
#: The issue remembers how many differences it had, and the hashes of as many as fit beside the report.
_MEMORY = re.compile(r"<!-- schemasync:differences:(\d{1,9}):([0-9a-f,]*) -->")
_REMEMBERED = 300
_LISTED = 20


def report_drift(forge: Forge, output: str, compared: bool) -> None:
    """Bring the issue in line with what `drift --format json` printed."""
    try:
        drift = Drift.model_validate_json(output)
    except ValidationError:
        raise JobError(_UNKNOWN) from None
    report = safe_text(drift_markdown(drift))
    forge.publish(report)
    if not compared:
        raise JobError(_UNKNOWN)

    names = [environment.environment for environment in drift.environments]
    issue, found_by = forge.open_issue(marker("drift", *names)), f"Found by [this run]({forge.run_url()}).\n"
    if drift.status == "clean":
        if issue:
            forge.comment_on_issue(issue.number, f"{report}\n{found_by}")
            forge.close_issue(issue.number)
        return
    lines = _lines_by_hash(drift)
    # The comment goes first. If it fails, the issue does not yet remember the news, and the next run tells it.
    news = _news(lines, issue.body) if issue else ""
    if issue and news:
        forge.comment_on_issue(issue.number, f"{safe_text(news)}\n\n{found_by}")
    memory = f"<!-- schemasync:differences:{len(lines)}:{','.join(sorted(lines)[:_REMEMBERED])} -->"
    body = f"{report}\n{found_by}\n{memory}\n"
    forge.put_issue(issue.number if issue else None, f"Schema drift ({', '.join(names)})", body)


def _lines_by_hash(drift: Drift) -> dict[str, str]:
    """Give each thing that counts as drift a line of Markdown, under a hash that stays the same from run to run."""
    lines = {}
    for report in drift.environments:
        start = f"- In {name(report.environment)}: "
        for difference in report.differences:
            line = start + title_and_kind(difference.resource, difference.kind)
            if difference.path:
                line += f", {code(difference.path)}"
            facts = difference.model_dump(include={"resource", "kind", "path", "side", "detail"})
            lines[digest_of([report.environment, facts])[:8]] = line
        if drift.fail_on_unmanaged:
            for unmanaged in report.unmanaged:
                line = f"{start}{title_and_kind(unmanaged.title, unmanaged.kind)}, which has no file"
                lines[digest_of([report.environment, unmanaged.id])[:8]] = line
    return lines


def _news(lines: dict[str, str], earlier_body: str) -> str:
    """Word a comment about the differences that the issue did not have. Empty if there are none."""
    memories = _MEMORY.findall(earlier_body)
    count, hashes = memories[-1] if memories else ("0", "")
    known = set(hashes.split(","))
    new = [key for key in lines if key not in known]
    if int(count) > _REMEMBERED:
        # Only the lowest hashes were remembered, so a higher one may be an old difference.
        new = [key for key in new if key < max(known)]
    if not new and len(lines) <= int(count):
        return ""
    listed = "\n".join(lines[key] for key in new[:_LISTED])
    return f"**There is new drift.** The issue now has {counted(len(lines), 'difference')}. New among them:\n\n{listed}"
