"""The one runner behind every acceptance case."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import schemasync
from schemasync import ApplyError, BlockedError, InvalidFilesError
from schemasync.emulator import Emulator
from tests.acceptance.definitions import as_file, deploy, overlay, write
from tests.acceptance.sandbox_view import sandbox_view
from tests.support import Workspace

EVERY_STATE = ("free", "bound", "locked")

# Written out, and not read from the product's table, so that a slip in that table fails here.
_PROMISED = {
    ("safe", "safe"): "create add-field add-fieldgroup add-enum-value add-descriptor edit-text edit-suggestions "
    "make-optional deprecate-field",
    ("safe", "warn"): "add-required loosen-constraint change-default",
    ("approve", "approve"): "enable-profile drop-enum remove-descriptor possible-retitle",
    ("approve", "blocked"): "remove-field rename-field change-type tighten-constraint add-enum remove-enum-value "
    "detach-fieldgroup change-class change-key delete-resource",
    ("blocked", "blocked"): "disable-profile type-conflict change-mapper",
}
VERDICTS = {rule: verdicts for verdicts, rules in _PROMISED.items() for rule in rules.split()}


@dataclass
class Case:
    """`after` holds the definitions that are new or differ. A change is `RULE RESOURCE` or `RULE RESOURCE: PATH`.

    A change that ends in ` (free)` does not reach the schema whose state is set, and one that ends in ` (blocked)`
    is blocked in any state. One that ends in ` (hidden)` concerns a field that this schema leaves out with `only`.
    """

    name: str
    before: list
    after: list
    changes: list = field(default_factory=list)
    states: tuple = ("free",)
    #: The schema that gets a dataset.
    holder: str = "Members"
    #: Titles whose files are gone afterwards, while they stay live.
    unmanaged: tuple = ()
    #: Part of the message, if the files are refused as invalid.
    invalid: str = ""
    #: Part of a warning. Without it, the plan must have none.
    warns: str = ""
    #: Part of the reply, if the emulator refuses what the plan warned of.
    refused: str = ""
    #: Part of the evidence, detail or remedy of a change.
    says: str = ""
    affects: list | None = None


def expected_changes(case, state):
    for text in case.changes:
        line, _, mark = text.removesuffix(")").partition(" (")
        rule, _, place = line.partition(" ")
        resource, _, path = place.partition(": ")
        judged = "free" if mark in ("free", "hidden") else state
        free, locked = VERDICTS[rule]
        verdict = locked if judged == "locked" else free
        if mark == "blocked" or (rule, resource, judged) == ("delete-resource", case.holder, "bound"):
            verdict = "blocked"
        yield resource, path, rule, verdict
        if (judged, verdict, locked) == ("bound", "approve", "blocked"):
            yield resource, path, "empty-dataset", "approve"
        if (mark, state) == ("hidden", "locked"):
            yield resource, path, "hidden-field", "approve"


def run(case, state, workspace):
    # Adobe's pages disagree on empty datasets. An approved `empty-dataset` bets on the lenient reading.
    workspace.emulator.lock_trigger = "data" if state == "bound" else "dataset"
    if case.before:
        deploy(workspace, *case.before)
    if state != "free":
        workspace.ingest(case.holder, data=state == "locked", name="CRM daily")
    everything = overlay(case.before, case.after)
    write(workspace, *(definition for definition in everything if definition["title"] not in case.unmanaged))
    if case.invalid:
        with pytest.raises(InvalidFilesError) as refusal:
            workspace.apply()
        assert case.invalid in str(refusal.value)
        assert all(problem.position and problem.hint for problem in refusal.value.problems), refusal.value
        assert workspace.writes() == []
        return
    plan = workspace.plan()
    expected = sorted(expected_changes(case, state))
    _check_changes(case, plan, expected)
    _check_warnings(case, plan)
    verdicts = {verdict for *_, verdict in expected}
    needed = sorted({rule for _, _, rule, verdict in expected if verdict in ("approve", "blocked")})
    approvals = [rule for rule in needed if VERDICTS.get(rule, ("approve",))[0] == "approve"]
    if "blocked" in verdicts:
        _check_refused(workspace, plan, approvals)
        return
    for withheld in approvals:
        _check_refused(workspace, plan, [rule for rule in approvals if rule != withheld])
    if approvals:
        plan = workspace.plan(allow=approvals)
    if case.refused:
        _check_refused_by_registry(case, workspace, plan)
        return
    workspace.apply(plan)
    _check_settled(workspace, everything)


def _check_changes(case, plan, expected):
    found = sorted((change.resource, change.path, change.rule, change.verdict) for change in plan.changes)
    assert found == expected, f"\nfound    {found}\nexpected {expected}"
    said = " ".join(text for change in plan.changes for text in (change.detail, *change.evidence, change.remedy))
    assert case.says in said, said
    if case.affects is not None:
        assert all(change.affects == case.affects for change in plan.changes), plan.changes
    for change in plan.changes:
        if change.verdict == "blocked":
            assert change.remedy, change
        if change.verdict == "blocked" and change.state == "locked" and "still refers" not in said:
            assert "CRM daily" in said or "Profile" in said, said


def _check_warnings(case, plan):
    warnings = [note for note in plan.notes if note.warning]
    assert bool(warnings) == bool(case.warns), warnings
    assert case.warns in " ".join(note.message for note in warnings), warnings
    assert all(note.file and note.line and note.hint for note in warnings), warnings


def _check_refused_by_registry(case, workspace, plan):
    """The refusal is reported, and takes nothing from the sandbox."""
    before = sandbox_view(workspace)
    with pytest.raises(ApplyError, match=case.refused):
        workspace.apply(plan)
    after = sandbox_view(workspace)
    for name, old in before.items():
        assert after[name].get("fields") == old.get("fields")
        assert all(descriptor in after[name]["descriptors"] for descriptor in old["descriptors"])


def _check_refused(workspace, plan, approvals):
    with workspace.connection() as connection, pytest.raises(BlockedError):
        schemasync.apply(connection, plan, allow=approvals)
    assert workspace.writes() == []


def _check_settled(workspace, everything):
    workspace.emulator.requests.clear()
    replan = workspace.plan()
    assert (replan.changes, replan.steps) == ([], [])
    workspace.apply(replan)
    assert workspace.writes() == []
    assert sandbox_view(workspace) == _freshly_created(as_file(everything))


@cache
def _freshly_created(text):
    with TemporaryDirectory() as folder, Emulator() as emulator:
        fresh = Workspace(Path(folder), emulator)
        fresh.write(text)
        fresh.apply(allow=["enable-profile"])
        return sandbox_view(fresh)
