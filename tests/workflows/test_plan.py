import json

import pytest

import schemasync
from tests.acceptance.definitions import deploy, group, write


def test_detailed_exit_codes(served):
    served.copy_example()
    assert [served.run("plan", *flags).exit_code for flags in ([], ["--detailed-exitcode"])] == [0, 2]
    served.apply()
    assert served.run("plan", "--detailed-exitcode").exit_code == 0


def test_a_plan_reads_like_terraform_s(example):
    example.edit("  faxNumber: string\n", "  floorArea: number\n", "stores.yaml")
    example.edit("offersPickup: boolean", "offersPickup: {type: boolean, title: Pickup}", "stores.yaml")

    lines = example.run("plan", "--allow", "remove-field").stdout.splitlines()

    assert lines[2:7] == [
        '~ fieldgroup "Store Details"',
        "    + _tenant.floorArea: number",
        '    + _tenant.offersPickup: title: "Pickup"',
        "    - _tenant.faxNumber: string  [remove-field: approved]",
        '    reaches "Stores"',
    ]
    assert lines[-1] == "Plan: 0 to add, 1 to change, 0 to delete."


def test_the_printed_allow_entry_approves_when_pasted(example):
    example.edit("  faxNumber: string\n", "", "stores.yaml")
    refused = example.run("plan")
    pasted = refused.stdout.partition("in schemasync.yaml:\n")[2].partition("\n\n")[0]

    example.configure(f"environments:\n  dev:\n    sandbox: dev\n{pasted}")

    assert (refused.exit_code, example.run("plan").exit_code) == (3, 0)


@pytest.mark.parametrize("output_format", ["text", "markdown", "json"])
@pytest.mark.parametrize("place", ["field", "object", "array", "resource"])
def test_a_new_field_shows_its_limits_and_default(served, output_format, place):
    spec = "{type: string, maxLength: 37, pattern: QQ, default: QQZ, enum: [QQZ, QQY]}"
    specs = {"object": f"{{fields: {{code: {spec}}}}}", "array": f"{{items: {spec}}}"}
    if place != "resource":
        deploy(served, group("Loyalty", "id: int"))
    write(served, group("Loyalty", f"id: int, code: {specs.get(place, spec)}"))

    output = served.run("plan", "--format", output_format).stdout

    if output_format == "json":
        output = str(json.loads(output)["changes"])
    assert [word for word in ("maxLength 37", "pattern", "default", "QQY") if word not in output] == []


def test_one_rule_or_title_may_be_given_as_text(workspace):
    deploy(workspace, group("Loyalty", "id: int, tier: date"))
    write(workspace, group("Loyalty", "id: int"), group("Survey", "score: int"))
    plan = workspace.plan(targets="Loyalty")
    assert [(change.rule, change.approved) for change in plan.changes] == [("remove-field", False)]
    assert not workspace.plan(allow="remove-field").blocked

    with workspace.connection() as connection:
        schemasync.apply(connection, plan, allow="remove-field")

    assert [change.resource for change in workspace.plan().changes] == ["Survey"]
