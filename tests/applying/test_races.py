"""Another apply that runs, whole, at a chosen moment of ours."""

from itertools import count

import pytest

from schemasync.emulator import Fault, Lag
from schemasync.errors import StalePlanError
from tests.applying.models import TENANT
from tests.applying.rig import ONE_AT_A_TIME, is_patch, is_write, tenant_object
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
        try:
            rig.apply(plan, parallelism=1)
        except StalePlanError as error:
            assert "may have overwritten" in str(error), position
        assert rig.emulator.hook is None and rig.state() == rehearsal.end, position


def race(rig, start, ours, theirs):
    """Their apply comes between our last read and our patch. Returns our output, and the tenant's fields."""
    rig.write(GROUP.format(start))
    rig.apply()
    rival = rig.colleague()
    rig.write(GROUP.format(ours))
    rival.write(GROUP.format(theirs))
    rig.emulator.requests.clear()
    rig.before(is_patch, rival.apply)
    result = rig.run(*APPLY, "--allow", "remove-field", "--allow", "remove-enum-value")
    assert result.exit_code == 4 and "Plan again" in result.stderr, result.output
    assert not [request for request in rig.emulator.requests if "auditlog" in request.path]
    return result.stdout, tenant_object(rig.live("fieldgroups", "Extras"))


REQUIRED = "{type: string, required: true}"
OBJECT = "z: string, home: {{type: object, fields: {{{}: string}}}}"
ENUM = "z: {{type: string, enum: [{}]}}"


@pytest.mark.parametrize(
    ("start", "ours", "theirs", "overwritten"),
    [
        ("", "a: int", "b: int", "/definitions"),
        ("z: string", f"z: string, a: {REQUIRED}", f"z: string, b: {REQUIRED}", f"{TENANT}/required"),
        ("z: string", OBJECT.format("a"), OBJECT.format("b"), f"{TENANT}/properties/home"),
        (ENUM.format("x, y"), ENUM.format("x"), ENUM.format("x, y, new"), f"{TENANT}/properties/z/enum"),
        ("z: string", "z: string, a: boolean", "z: string, a: date", f"{TENANT}/properties/a"),
    ],
    ids=["the tenant object", "a list of required fields", "an object", "an enum", "a field"],
)
def test_what_may_have_been_overwritten_is_named_and_not_repaired(rig, start, ours, theirs, overwritten):
    output, _ = race(rig, start, ours, theirs)
    assert overwritten in output.partition("may have overwritten that edit at")[2]
    assert len(rig.writes()) == 2


def test_fields_that_two_runs_add_to_one_object_both_stay(rig):
    start = f"z: {REQUIRED}"
    _, tenant = race(rig, start, f"{start}, a: {REQUIRED}", f"{start}, b: {REQUIRED}")
    assert sorted(tenant["properties"]) == sorted(tenant["required"]) == ["a", "b", "z"]
    assert len(rig.writes()) == 2


@pytest.mark.parametrize("fault", [None, "before", "after"])
def test_a_repeat_that_our_own_patch_made_is_removed(rig, fault):
    rig.write(GROUP.format(ENUM.format("x")))
    rig.apply()
    rig.write(GROUP.format(ENUM.format("x, y")))
    if fault:
        rig.emulator.inject(Fault("504", fault, "PATCH", skip=2))
    rig.before(is_patch, rig.colleague().apply)
    assert rig.run(*APPLY).exit_code == 0
    assert tenant_object(rig.live("fieldgroups", "Extras"))["properties"]["z"]["enum"] == ["x", "y"]
    assert not rig.emulator.faults.pending()


def test_a_write_that_a_stale_read_hides_is_reported(rig):
    rig.write(GROUP.format("z: string"))
    rig.apply()
    rig.write(GROUP.format(f"z: string, a: {REQUIRED}"))
    rival, plan = rig.colleague(), rig.plan()
    rig.write(GROUP.format(f"z: string, b: {REQUIRED}"))
    rig.emulator.lag = Lag(stale=2)
    rival.patch_live("fieldgroups", "Extras", *plan.steps[0].patch)
    result = rig.run(*APPLY)
    assert result.exit_code == 4 and f"{TENANT}/required" in result.stdout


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


def test_a_mapper_that_the_other_run_has_made_is_not_made_again(rig):
    rig.write(MAPPED)
    rig.before(is_write, rig.colleague().apply)
    assert rig.run(*APPLY).exit_code == 0
    assert len(rig.mappers()) == 1 and not rig.slept


def test_a_mapper_that_exists_twice_after_our_write_is_named(rig):
    rig.write(MAPPED)
    rig.before(is_mapper_write, rig.colleague().apply)
    result = rig.run(*APPLY)
    first, second = rig.mappers()
    assert result.exit_code == 4 and f"Use {first['id']}, and ignore {second['id']}" in result.stdout
    assert {request.method for request in rig.writes()} == {"POST"}
    assert not rig.plan().changes
