"""What doctor found, for a terminal."""

from collections.abc import Iterator

from schemasync.reports.lines import Line, Tone
from schemasync.workflows.doctor.diagnosis import Answer, Diagnosis

_TONES: dict[str, Tone] = {"ok": "plain", "warning": "warning", "failed": "error", "not checked": "quiet"}


def diagnosis_lines(diagnosis: Diagnosis) -> Iterator[Line]:
    for check in diagnosis.checks:
        yield Line(f"{check.status:<12} {check.name}: {check.summary}", _TONES[check.status])
        for detail in check.details:
            yield Line(f"{'':<14} {detail.strip()}", "quiet")
        if check.fix:
            yield Line(f"{'':<14} {check.fix}")
    if diagnosis.probes:
        yield Line()
        yield Line(f"{'expected':<9} {'seen':<10} question", "heading")
        yield from map(_answer_line, diagnosis.probes)
    yield Line()
    if any(answer.seen not in (None, answer.expected) for answer in diagnosis.probes):
        yield Line(
            "Some answers are not the expected ones. If they are Adobe's, please report them as JSON.", "warning"
        )
    if diagnosis.status == "ok":
        yield Line("No check failed.", "heading")
    else:
        yield Line("Something is wrong. Fix what failed, and run doctor again.", "error")


def _answer_line(answer: Answer) -> Line:
    text = " ".join([f"{answer.expected:<9} {answer.seen or 'not tried':<10} {answer.question}.", *answer.details])
    if answer.code:
        text += f" ({answer.code})"
    if answer.seen in (None, answer.expected):
        return Line(text)
    return Line(text, "warning")
