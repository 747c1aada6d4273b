"""What an apply did, for a terminal."""

from collections.abc import Iterator

from schemasync.applying.outcome import Outcome
from schemasync.planning.plan import Step
from schemasync.reports.lines import Line, Tone, counted
from schemasync.reports.markdown import escaped_yaml


def outcome_lines(outcome: Outcome) -> Iterator[Line]:
    if outcome.failed or outcome.not_tried or outcome.unverified:
        yield from _unfinished_lines(outcome)
    elif outcome.done or outcome.already_done:
        yield Line(f"Applied and verified: {_steps_done(outcome)}.", "heading")
    else:
        yield Line("Nothing to apply.", "heading")


def _steps_done(outcome: Outcome) -> str:
    text = f"{counted(len(outcome.done), 'step')} done"
    if outcome.already_done:
        text += f", {len(outcome.already_done)} already done"
    return text


def _unfinished_lines(outcome: Outcome) -> Iterator[Line]:
    yield from _step_lines("Done", outcome.already_done + outcome.done, "add")
    yield from _failure_lines("Failed", outcome.failed)
    yield from _step_lines("Put back, because the write that they made way for was not made", outcome.restored, "add")
    yield from _failure_lines("Could not be put back", outcome.not_restored)
    if outcome.missing_yaml:
        yield Line("The sandbox now lacks these. To have them again, add them to the definitions and apply:", "error")
        for text in escaped_yaml(outcome.missing_yaml).splitlines():
            yield Line(f"    {text}")
    yield from _step_lines("Not tried", outcome.not_tried, "quiet")
    if outcome.unverified:
        yield Line(f"Every write was accepted, but the result could not be verified: {outcome.unverified}", "error")
    ending = "was interrupted" if outcome.interrupted else "stopped"
    counts = f"{_steps_done(outcome)}, {len(outcome.failed)} failed, {len(outcome.not_tried)} not tried"
    yield Line(f"Apply {ending}: {counts}.", "error")


def _failure_lines(heading: str, failures: list[tuple[Step, str]]) -> Iterator[Line]:
    if failures:
        yield Line(f"{heading}:", "error")
    for step, reason in failures:
        yield Line(f"  {step.label}", "error")
        for text in reason.split("\n"):
            yield Line(f"    {text}")


def _step_lines(heading: str, steps: list[Step], tone: Tone) -> Iterator[Line]:
    if steps:
        yield Line(f"{heading}:", tone)
    for step in steps:
        yield Line(f"  {step.label}")
