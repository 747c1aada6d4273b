"""The YAML that a blocked change offers must pass when it is pasted into the edited definition."""

import pytest
import yaml

from tests.acceptance import field_cases, reach_cases, relational_cases, rule_cases
from tests.acceptance.definitions import PERSON, datatype, deploy, group, members, only, overlay, write
from tests.acceptance.runner import Case, expected_changes

#: No one edit is right for these, or something must be taken out as well, so their remedy is in words.
IN_WORDS = {
    "give a path two types",
    "change a mapper's source",
    "a group that joins narrows a field",
    "a record becomes a time series",
}

TAKEN = "tier: string, tierV2: int"
MORE = [
    Case(
        "the next name is taken",
        [group("Loyalty", TAKEN), members()],
        [group("Loyalty", "tier: date, tierV2: int")],
    ),
    Case(
        "a required field is retyped",
        [group("Loyalty", "tier: {type: string, required: true}"), members()],
        [group("Loyalty", "tier: {type: int, required: true}")],
    ),
    Case(
        "a field moves",
        [group("A", "a: int, x: string"), group("B", "b: int"), members("A", "B")],
        [group("A", "a: int"), group("B", "b: int, x: string")],
    ),
    Case(
        "the items of an array data type",
        [datatype("Tags", items="string"), group("Loyalty", "tags: {ref: Tags}"), members()],
        [datatype("Tags", items="int")],
    ),
    Case(
        "a field inside an array",
        [group("Loyalty", "cards: {type: array, items: {fields: {a: int, b: int}}}"), members()],
        [group("Loyalty", "cards: {type: array, items: {fields: {a: int}}}")],
    ),
    Case(
        "a standard group is narrowed",
        [members(PERSON)],
        [members(only(PERSON, "person.name"))],
    ),
]
CASES = MORE + [
    case
    for table in (rule_cases, field_cases, reach_cases, relational_cases)
    for case in table.CASES
    if "locked" in case.states and not case.name.startswith("reach ") and case.name not in IN_WORDS
    if any(verdict == "blocked" for *_, verdict in expected_changes(case, "locked"))
]


def pasted(definition, remedy):
    """Each named field takes the place of its namesake, an inclusion that of its own, and other keys are replaced."""
    result = dict(definition)
    for key, value in remedy.items():
        if key in ("fields", "root_fields"):
            respelled = {name.lower() for name in value} - {name.lower() for name in value.keys() & result.get(key, {})}
            old = {name: field for name, field in result.get(key, {}).items() if name.lower() not in respelled}
            result[key] = old | {name: _pasted_field(old.get(name), field) for name, field in value.items()}
        elif key == "fieldgroups":
            result[key] = list(
                {e if isinstance(e, str) else e["ref"]: e for e in [*result.get(key, ()), *value]}.values()
            )
        else:
            result[key] = value
    result.pop("absent", None)
    return result


def _pasted_field(old, new):
    if isinstance(old, dict) and isinstance(new, dict) and not new.get("deprecated"):
        if "fields" in new:
            return pasted(old, new)
        if "items" in new:
            return new | {"items": _pasted_field(old.get("items"), new["items"])}
    return new


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_pasted_remedy_passes(workspace, case):
    deploy(workspace, *case.before)
    workspace.ingest(case.holder)
    files = {definition["title"]: definition for definition in overlay(case.before, case.after)}
    write(workspace, *files.values())

    for change in workspace.plan().changes:
        if change.verdict == "blocked":
            assert change.remedy_yaml, change
            files[change.resource] = pasted(files[change.resource], yaml.safe_load(change.remedy_yaml))
    write(workspace, *files.values())

    plan = workspace.plan()
    assert not plan.blocked, plan.changes
    workspace.apply(plan)
    assert workspace.plan().changes == []


def test_the_remedy_for_a_possible_retitle_keeps_the_live_resource(workspace):
    deploy(workspace, group("Loyalty", "id: string, tier: string"))
    twin = group("Rewards", "id: string, tier: string, points: int")
    write(workspace, twin)

    (remedy,) = (change.remedy_yaml for change in workspace.plan().changes if change.rule == "possible-retitle")
    write(workspace, twin | yaml.safe_load(remedy))
    workspace.apply()

    assert [document["title"] for document in workspace.listing("fieldgroups")] == ["Rewards"]
