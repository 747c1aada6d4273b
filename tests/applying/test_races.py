"""Another apply that runs, whole, at a chosen moment of ours."""

from itertools import count

import pytest

from schemasync.emulator import Fault, Lag
from tests.applying.rig import ONE_AT_A_TIME, is_patch, tenant_object
from tests.support import SANDBOX

APPLY = ("apply", "--yes", *ONE_AT_A_TIME)
GROUP = "kind: fieldgroup\ntitle: Extras\nfields: {{{}}}\n"


def is_mapper_write(request):
    return request.writes and "/conversion/" in request.path


def test_the_same_files_applied_just_before_one_of_our_writes(rig, rehearsal):
    rival = rig.colleague()
    registry_writes = rehearsal.writes - sum(item.startswith('{"mapper"') for item in rehearsal.end)
    # About ten moments: each write of the second apply, and every other one of the first.
    for position in range(0, registry_writes, registry_writes // 10):
        rig.restore(rehearsal.start)
        plan, seen = rig.plan(), count()
        rig.before(lambda request: request.writes and next(seen) == position, lambda: rival.apply())  # noqa: B023
        rig.apply(plan, parallelism=1)
        assert rig.emulator.hook is None and rig.state() == rehearsal.end, position


def race(rig, start, ours, theirs):
    """Their apply comes between our last read and our patch."""
    rig.write(GROUP.format(start))
    rig.apply()
    rival = rig.colleague()
    rig.write(GROUP.format(ours))
    rival.write(GROUP.format(theirs))
    rig.before(is_patch, rival.apply)
    result = rig.run(*APPLY, "--allow", "remove-field", "--allow", "remove-enum-value")
    assert result.exit_code == 4 and "Plan again" in result.stderr, result.output
    return result, tenant_object(rig.live("fieldgroups", "Extras"))


REQUIRED = "{type: string, required: true}"


@pytest.mark.parametrize("start", ["", "z: string,", f"z: {REQUIRED},"], ids=["no object", "no list", "a list"])
def test_required_fields_that_two_runs_add_to_one_group_both_stay(rig, start):
    result, tenant = race(rig, start, f"{start} a: {REQUIRED}", f"{start} b: {REQUIRED}")
    assert set(tenant["properties"]) - {"z"} == {"a", "b"}
    assert sorted(name for name in tenant["required"] if name != "z") == ["a", "b"]
    assert "add _tenant.b" in result.stdout


def test_an_object_that_both_runs_create_keeps_the_fields_of_both(rig):
    ours, theirs = (f"z: string, home: {{type: object, fields: {{{name}: {REQUIRED}}}}}" for name in "ab")
    home = race(rig, "z: string", ours, theirs)[1]["properties"]["home"]
    assert sorted(home["properties"]) == sorted(home["required"]) == ["a", "b"]


def test_our_removal_from_a_list_keeps_what_they_appended(rig):
    start, ours, theirs = (f"z: {{type: string, enum: [{values}]}}" for values in ("x, y", "x", "x, y, new"))
    assert race(rig, start, ours, theirs)[1]["properties"]["z"]["enum"] == ["x", "new"]


def test_what_we_remove_on_purpose_does_not_come_back(rig):
    rig.write(GROUP.format("z: string"))
    rig.apply()
    _, tenant = race(rig, "z: string, old: int", "z: string", "z: string, old: int, b: int")
    assert set(tenant["properties"]) == {"z", "b"}


def test_one_field_with_two_types_is_reported_and_not_blended(rig):
    result, tenant = race(rig, "z: string", "z: string, a: boolean", "z: string, a: {type: string, maxLength: 5}")
    assert "may have overwritten that edit at /definitions/customFields/properties/_acme/properties/a" in result.stdout
    assert "maxLength" not in tenant["properties"]["a"]


def test_without_the_audit_log_a_possible_loss_is_reported(rig):
    rig.emulator.inject(Fault("403", path="/auditlog/"))
    result, _ = race(rig, "z: string", f"z: string, a: {REQUIRED}", f"z: string, b: {REQUIRED}")
    assert "may have overwritten" in result.stdout and "/required" in result.stdout


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_fault_in_the_repair_is_ridden_out(rig, when):
    rig.write(GROUP.format("z: string"))
    rig.emulator.inject(Fault("504", when, "PATCH", skip=2))
    _, tenant = race(rig, "z: string", f"z: string, a: {REQUIRED}", f"z: string, b: {REQUIRED}")
    assert sorted(tenant["required"]) == ["a", "b"] and not rig.emulator.faults.pending()


def test_a_write_that_a_stale_read_hides_is_not_lost(rig):
    rig.write(GROUP.format("z: string"))
    rig.apply()
    rig.write(GROUP.format(f"z: string, a: {REQUIRED}"))
    rival, plan = rig.colleague(), rig.plan()
    rig.write(GROUP.format(f"z: string, b: {REQUIRED}"))
    rig.emulator.lag = Lag(stale=2)
    rival.patch_live("fieldgroups", "Extras", *plan.steps[0].patch)
    assert rig.run(*APPLY).exit_code == 4
    rig.calm()
    assert sorted(tenant_object(rig.live("fieldgroups", "Extras"))["required"]) == ["a", "b"]


def test_a_twin_descriptor_that_the_registry_accepted_is_removed(small):
    small.edit("Email}", "Email}\n  _tenant.card.brand: {namespace: Phone}")

    def accept_twice(request, answer):
        reply = answer()
        if request.writes and request.method == "POST":
            twin = next(raw for raw in small.descriptors() if raw["xdm:namespace"] == "Phone")
            small.emulator.load([twin | {"@id": "0" * 48}], SANDBOX)
        return reply

    small.emulator.hook = accept_twice
    small.apply()
    assert [raw["@id"] for raw in small.descriptors() if raw["xdm:namespace"] == "Phone"] == ["0" * 48]


MAPPED = GROUP.format("z: string") + "---\nkind: mapper\ntitle: out\njson_schema: {title: Out, type: object}\n"


def test_the_run_that_lost_a_title_leaves_the_mapper_to_the_winner(rig):
    rig.write(MAPPED)
    rival, plan = rig.colleague(), rig.plan()
    group, mapper = plan.steps
    reads = count()

    def rival_leads(request, answer):
        with rival.sandbox() as sandbox:
            if request.writes and "/fieldgroups" in request.path:
                sandbox.registry.create("fieldgroups", group.body)
            reply = answer()
            # The first read is the check of the plan, and the second is the one before our own write.
            if "/conversion/" in request.path and next(reads) == 1:
                sandbox.mappers.create(mapper.body)
        return reply

    rig.emulator.hook = rival_leads
    assert not rig.apply(plan).done
    assert len(rig.mappers()) == 1


def test_a_second_mapper_that_could_not_be_avoided_is_named(rig):
    rig.write(MAPPED)
    rig.before(is_mapper_write, rig.colleague().apply)
    result = rig.run(*APPLY)
    first, second = rig.mappers()
    assert result.exit_code == 0 and f"Use {first['id']}, and ignore {second['id']}" in result.stderr
    assert not rig.plan().changes
